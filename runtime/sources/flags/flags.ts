import { basename, dirname } from "node:path";
import {
  closest,
  containerFromText,
  didYouMean,
  error,
  formatPath,
  throwErrors,
  warning,
} from "../../core/internal.js";
import type { Definition, Layer, Source, SourceContext, Steps } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import type { Format } from "../../formats/parse.js";
import { chainLayers } from "../../layers/chain-files.js";
import { readChain } from "../../layers/chain.js";
import { DiskFiles } from "../../layers/disk-files.js";
import { diskSource } from "../disk-source.js";
import { flagMatcher, flagNames, keysIn, withDashes } from "./flag-keys.js";
import { flagHelp } from "./help.js";
import { parseArgs, type FlagAssignment } from "./parse-args.js";

export interface FlagsOptions {
  /** The name of a flag, such as `config`, that takes the path of one more config file. */
  configFlag?: string | undefined;
  /** What a flag that sets no key leads to; `warn` by default. `ignore` suits your own parser. */
  unknown?: "warn" | "error" | "ignore" | undefined;
  /** Formats of your own, for the file of `configFlag`. */
  formats?: readonly Format[] | undefined;
}

export interface FlagsSource extends Source {
  /** Lists every flag with its type, docs, default and variable. It needs no load. */
  help(this: void, definition: Definition, environment?: string): string;
  /** The arguments that set no key, in order. It needs no load. */
  rest(this: void, definition: Definition): string[];
}

/** Gives every key a command-line flag, such as `--server.max-conn 5`. Flags win over variables. */
export function flags(
  argv: readonly string[] = process.argv.slice(2),
  options: FlagsOptions = {},
): FlagsSource {
  const { unknown = "warn", formats } = options;
  // The option may be given with its dashes or without.
  const configFlag = options.configFlag && withDashes(options.configFlag.replace(/^--?/, ""));

  function* read(disk: DiskReader, context: SourceContext): Steps<Layer[]> {
    const parsed = parseArgs(argv, flagMatcher(context.definition, context.shape()), configFlag);
    throwErrors(parsed.issues);
    for (const issue of parsed.issues) context.warn(issue);
    if (unknown !== "ignore") reportUnknown(parsed.unknown, unknown === "error", context);
    // The config files come first, so that any other flag wins over them.
    const layers: Layer[] = [];
    for (const file of parsed.configFiles) {
      // Read here only for the error, which for a missing file should point at the flag.
      disk.requiredBytes(file, `Correct the path after ${configFlag ?? ""}.`);
      const folders = [{ dir: dirname(file), formats }];
      const files = new DiskFiles(disk, { folders, isOutside: true }, context);
      const chain = yield* readChain([basename(file)], (name) => files.open(name));
      layers.push(...chainLayers(chain, context));
    }
    return [...layers, ...toLayers(parsed.assignments)];
  }

  return {
    ...diskSource({ name: "flags", kind: "flags" }, read),
    help: (definition, environment) => flagHelp(definition, configFlag, environment),
    rest: (definition) => parseArgs(argv, flagMatcher(definition), configFlag).rest,
  };
}

/**
 * A layer for each flag, so that the last one wins. A list is the exception: in `--tags a,b --tags
 * c`, the repeat adds its items to the layer of the first flag.
 */
function toLayers(assignments: readonly FlagAssignment[]): Layer[] {
  const layers: Layer[] = [];
  const lists = new Map<string, { layer: Layer; items: unknown[] }>();
  for (const { flag, path, shape, value } of assignments) {
    const layer: Layer = { source: `flag:${flag}`, path, values: value, untyped: true };
    if (shape.item && typeof value === "string") {
      const items = [containerFromText(value, shape)[0] ?? value].flat();
      const first = lists.get(formatPath(path));
      if (first) {
        first.items = [...first.items, ...items];
        first.layer.values = first.items;
        continue;
      }
      lists.set(formatPath(path), { layer, items });
    }
    layers.push(layer);
  }
  return layers;
}

/** Reports each flag that sets no key, but for `--help` and `-h`, which the app handles. */
function reportUnknown(names: readonly string[], asError: boolean, context: SourceContext): void {
  const unknown = names.filter((flag) => flag !== "--help" && flag !== "-h");
  if (!unknown.length) return;
  const known = keysIn(context.shape()).flatMap(({ path, shape }) => flagNames(path, shape));
  const createIssue = asError ? error : warning;
  for (const flag of unknown) {
    const meant = flag.startsWith("--") ? closest(flag, known) : undefined;
    const hint = 'If it is the app\'s own, pass unknown: "ignore" to flags().';
    const details = { source: `flag:${flag}`, ...didYouMean(meant, hint) };
    context.warn(createIssue("unknown-key", `${flag} sets no key.`, details));
  }
}
