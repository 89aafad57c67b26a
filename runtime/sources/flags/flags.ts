import path from "node:path";
import {
  closest,
  containerFromText,
  didYouMean,
  error,
  formatPath,
  shapeOf,
  throwErrors,
  warning,
} from "../../core/internal.js";
import type { Definition, Layer, Source, SourceContext, Steps } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import type { Format } from "../../formats/parse.js";
import { chainLayers, diskFiles } from "../../layers/chain-files.js";
import { readChain } from "../../layers/chain.js";
import { diskSource } from "../disk-source.js";
import { flagMatcher, flagNames, keysIn, withDashes } from "./flag-keys.js";
import { flagHelp } from "./help.js";
import { parseArgs, type ParsedArgs, type Setting } from "./parse-args.js";

export interface FlagsOptions {
  /** The name of a flag, such as `config`, that takes the path of one more config file. */
  configFlag?: string | undefined;
  /** What a flag that sets no key gets; `warn` by default. `ignore` leaves it to your own parser. */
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

/** A list's flag may be repeated, and adds items each time. */
function toLayers(settings: readonly Setting[]): Layer[] {
  const layers: Layer[] = [];
  const lists = new Map<string, { layer: Layer; items: unknown[] }>();
  for (const { flag, path: at, shape, value } of settings) {
    const layer: Layer = { source: `flag:${flag}`, path: at, values: value, untyped: true };
    const isList = shape.item && typeof value === "string";
    const items = isList ? [containerFromText(value, shape)[0] ?? value].flat() : [];
    const earlier = isList ? lists.get(formatPath(at)) : undefined;
    if (earlier) earlier.layer.values = earlier.items = [...earlier.items, ...items];
    else {
      if (isList) lists.set(formatPath(at), { layer, items });
      layers.push(layer);
    }
  }
  return layers;
}

function reportUnknown(names: readonly string[], isError: boolean, context: SourceContext): void {
  const strays = names.filter((flag) => flag !== "--help" && flag !== "-h");
  const known = strays.length
    ? keysIn(context.shape()).flatMap((key) => flagNames(key.path, key.shape))
    : [];
  for (const flag of strays) {
    const meant = flag.startsWith("--") ? closest(flag, known) : undefined;
    const hint = 'If it is the app\'s own, pass unknown: "ignore" to flags().';
    const details = { source: `flag:${flag}`, ...didYouMean(meant, hint) };
    context.warn((isError ? error : warning)("unknown-key", `${flag} sets no key.`, details));
  }
}

/** Every key as a flag, such as `--server.max-conn 5`. They win over variables. */
export function flags(
  argv: readonly string[] = process.argv.slice(2),
  options: FlagsOptions = {},
): FlagsSource {
  const { unknown = "warn", formats } = options;
  const configFlag = options.configFlag && withDashes(options.configFlag.replace(/^--?/, ""));
  const parse = (definition: Definition, shape = shapeOf(definition)): ParsedArgs =>
    parseArgs(argv, flagMatcher(definition, shape), configFlag);

  function* read(disk: DiskReader, context: SourceContext): Steps<Layer[]> {
    const parsed = parse(context.definition, context.shape());
    throwErrors(parsed.issues);
    for (const issue of parsed.issues) context.warn(issue);
    if (unknown !== "ignore") reportUnknown(parsed.unknown, unknown === "error", context);
    const layers: Layer[] = [];
    for (const file of parsed.configFiles) {
      disk.requiredBytes(file, `Correct the path after ${configFlag ?? ""}.`);
      const open = diskFiles(disk, [path.dirname(file)], { formats, isOutside: true }, context);
      layers.push(...chainLayers(yield* readChain([path.basename(file)], open), context));
    }
    return [...layers, ...toLayers(parsed.settings)];
  }

  return {
    ...diskSource({ name: "flags", kind: "flags" }, read),
    help: (definition, environment) => flagHelp(definition, configFlag, environment),
    rest: (definition) => parse(definition).rest,
  };
}
