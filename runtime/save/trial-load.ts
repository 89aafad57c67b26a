import path from "node:path";
import { ConfigError, loadAsync, parsePath, runAsync } from "../core/internal.js";
import type {
  Definition,
  Issue,
  Layer,
  LoadOptions,
  RuleCheck,
  SourceContext,
} from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import type { Format } from "../formats/parse.js";
import { chainLayers, diskFiles, embeddedFiles } from "../layers/chain-files.js";
import { readChain } from "../layers/chain.js";
import { environmentOf } from "../layers/file-layers.js";

interface Trial extends Pick<LoadOptions, "secrets"> {
  definition: Definition;
  dir: string;
  environment: string;
  formats?: readonly Format[] | undefined;
}

/** As at build, what only a deploy can supply may be missing. */
function canWait({ code }: Issue): boolean {
  return code === "required" || code === "unresolved-placeholder";
}

/** A CEL rule that names a missing value cannot be judged before a deploy supplies it. */
function deferringCel(definition: Definition, missing: readonly Issue[]): Definition {
  const run = definition.rules?.["rule"];
  const names = new Set(missing.map(({ key = "" }) => parsePath(key)?.at(-1)));
  const rule: RuleCheck = (value, expression: string, load) =>
    expression.split(/[^\p{L}\d_-]+/u).some((word) => names.has(word))
      ? undefined
      : run?.(value, expression as never, load);
  return { ...definition, rules: { ...definition.rules, rule } };
}

/** The environment's chain, without the private files. What the disk lacks is embedded. */
export async function sharedLayers(
  disk: DiskReader,
  dir: string,
  formats: readonly Format[] | undefined,
  context: SourceContext,
): Promise<Layer[]> {
  const [onDisk, embedded] = [diskFiles(disk, [dir], { formats }, context), embeddedFiles(context)];
  const chain = readChain(environmentOf(context).entries, function* (name) {
    return (yield* onDisk(name)) ?? embedded().get(name);
  });
  return chainLayers(await runAsync(chain), context);
}

/**
 * The errors if `file` held `text`, in each environment that reads it. Variables and private files
 * stay out, since they could hide a bad value.
 */
export async function trialLoad(trial: Trial, file: string, text: string): Promise<Issue[]> {
  const { definition, dir, formats, secrets } = trial;
  const disk = new DiskReader();
  disk.pretend(path.resolve(dir, file), Buffer.from(text));
  const issues = new Map<string, Issue>();
  const read = (context: SourceContext): Promise<Layer[]> =>
    sharedLayers(disk, dir, formats, context);
  const errorsIn = async (environment: string, checks: Definition): Promise<readonly Issue[]> => {
    const sources = [{ name: "files", kind: "chain" as const, read }];
    try {
      await loadAsync(checks, {
        environment,
        env: {},
        sources,
        secrets,
        onWarning: () => undefined,
      });
      return [];
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      return thrown.issues;
    }
  };
  for (const { name, layers } of definition.environments) {
    const isTarget = name === trial.environment;
    if (!isTarget && !layers.includes(file)) continue;
    let found = await errorsIn(name, definition);
    if (found.some(canWait) && !found.every(canWait))
      found = await errorsIn(name, deferringCel(definition, found.filter(canWait)));
    for (const issue of found) {
      // A deploy need not hold the files of other environments.
      const isNotDeployed = !isTarget && issue.code === "missing-import";
      if (!canWait(issue) && !isNotDeployed) issues.set(JSON.stringify(issue), issue);
    }
  }
  return [...issues.values()];
}
