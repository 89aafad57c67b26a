// Lets an entry select the environment, by importing that environment's own file.
import { configError, ConfigError, issuesOf, selectEnvironment } from "../../core/internal.js";
import type { Definition, SourceContext, Steps } from "../../core/internal.js";
import { emptyFile } from "../../layers/chain-files.js";
import { readChain } from "../../layers/chain.js";
import { readerFor } from "../disk-source.js";
import { Opener } from "./opener.js";
import type { FilesOptions } from "./options.js";

/**
 * The environment of each file that is one's own: the last that its chain starts from, leaving
 * aside those that all environments share. A file of sections is none's own.
 */
function ownersOfFiles({ environments, layout }: Definition): Map<string, string> {
  const isShared = (file: string): boolean =>
    (environments.length > 1 || !!layout) &&
    environments.every(({ entries }) => entries.includes(file));
  const ownFiles = environments.map(({ entries }) => entries.findLast((file) => !isShared(file)));
  const owners = new Map<string, string>();
  for (const [index, { name }] of environments.entries()) {
    const file = ownFiles[index];
    if (file && ownFiles.filter((each) => each === file).length === 1) owners.set(file, name);
  }
  return owners;
}

interface Choice {
  environment: string;
  /** The entry that makes it. */
  by: string;
}

function* choiceOf(opener: Opener, definition: Definition): Steps<Choice | undefined> {
  if (opener.entry === undefined) return undefined;
  // A missing file is left for the read, which knows whether it may be missing.
  const entry = yield* opener.openOwn(opener.entry);
  if (!entry) return undefined;
  const chain = yield* readChain([entry.file], function* (file) {
    return (yield* opener.openOwn(file)) ?? emptyFile(file);
  });
  // `prod.yaml` may import `stage.yaml`, and then it is the later one whose values win.
  const owners = ownersOfFiles(definition);
  const environment = chain.flatMap(({ file }) => owners.get(file) ?? []).at(-1);
  return environment === undefined ? undefined : { environment, by: entry.path ?? entry.file };
}

/** The environment that the entries of these `files()` select, if any. They must agree. */
export function* selectByEntries(
  peers: readonly FilesOptions[],
  given: SourceContext,
): Steps<string | undefined> {
  const { definition } = given;
  // Only imports are read here, and those are the same in every environment. The read warns later.
  const environment = definition.environments[0]?.name ?? "";
  const context = { ...given, environment, warn: () => undefined };
  const disk = readerFor(context);
  const choices: Choice[] = [];
  try {
    for (const options of peers) {
      const choice = yield* choiceOf(new Opener(options, peers, disk, context), definition);
      if (choice) choices.push(choice);
    }
  } catch (thrown) {
    throw new ConfigError(issuesOf(thrown, "files"));
  }
  const [first] = choices;
  const other = choices.find((choice) => choice.environment !== first?.environment);
  if (!first) return undefined;
  if (!other) {
    const isLocal = definition.environments.some(
      ({ name, local }) => local && name === first.environment,
    );
    // A local environment is held to the rule for the default one, which throws in a deployed process.
    if (isLocal)
      selectEnvironment(
        { ...definition, defaultEnvironment: first.environment },
        undefined,
        given.env,
      );
    return first.environment;
  }
  const message = `${first.by} selects ${first.environment}, but ${other.by} selects ${other.environment}.`;
  const hint = `Import the same environment in both, or set ${definition.envVar}.`;
  throw configError("unknown-environment", message, { source: "files", hint });
}
