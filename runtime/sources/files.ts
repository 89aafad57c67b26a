import path from "node:path";
import { ConfigError, configError, warning } from "../core/internal.js";
import type { EnvironmentDefinition, Source, SourceContext, Steps } from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { toPath } from "../disk/read.js";
import { isConfigFile, type Format } from "../formats/parse.js";
import { chainLayers, diskFiles, embeddedFiles, type OpenFile } from "../layers/chain-files.js";
import { readChain } from "../layers/chain.js";
import { resolveImport } from "../layers/document.js";
import { environmentOf } from "../layers/file-layers.js";
import { diskSource } from "./disk-source.js";

export interface FilesOptions {
  /** `config` by default. With several folders, each file comes from the first that has it. */
  dir?: string | URL | readonly (string | URL)[] | undefined;
  /** The file that the chain starts from. With no `pp_imports`, it extends the environment's. */
  entry?: string | undefined;
  /** Lets the folder and the entry be missing. */
  optional?: boolean | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
}

/** What the steps of one read share. */
interface Search {
  folders: readonly string[];
  formats: FilesOptions["formats"];
  disk: DiskReader;
  context: SourceContext;
}

/**
 * Reads the environment's chain from disk, and then its private files, such as `local.yaml`. A file
 * that the disk lacks is taken from the generated code.
 */
export function files(options: FilesOptions = {}): Source {
  return diskSource({ name: "files", kind: "chain" }, function* (disk, context) {
    const { dir = "config", entry, optional, formats } = options;
    const environment = environmentOf(context);
    const folders = [dir].flat().map(toPath);
    const search = { folders, formats, disk, context };
    const places = folders.map((folder) => path.resolve(folder)).join(" or ");
    const privateFiles = findPrivateFiles(environment, search);
    if (!privateFiles && !optional) throw notFound(`folder ${places}`, "dir");

    const onDisk = diskFiles(disk, folders, { formats }, context);
    const embedded = embeddedFiles(context);
    const requested = new Set<string>();
    const open: OpenFile = function* (file) {
      requested.add(file);
      return (yield* onDisk(file)) ?? embedded().get(file);
    };

    let { entries } = environment;
    if (entry !== undefined) {
      const name = path.isAbsolute(entry) ? path.relative(folders[0] ?? "", entry) : entry;
      const start = yield* entriesFor(resolveImport("", name), open, context);
      if (!start && !optional) throw notFound(`${entry} in ${places}`, "entry");
      entries = start ?? entries;
    }

    // The private files make a chain of their own, so that in the sections layout even their
    // `default` section wins over the shared files. It leaves out what the shared chain has read.
    const builtFiles = environment.layers.map(fileOfLayer);
    const shared = yield* readChain(entries, open, builtFiles);
    const whole = yield* readChain([...entries, ...(privateFiles ?? [])], open, builtFiles);
    warnOfUnreadFiles(requested, search);
    return [...chainLayers(shared, context), ...chainLayers(whole.slice(shared.length), context)];
  });
}

function notFound(what: string, option: string): ConfigError {
  const hint = `Correct ${option}, or pass optional: true.`;
  return configError("unreadable-file", `There is no ${what}.`, { hint });
}

/** The environment's private files, lowest first; undefined if none of the folders exists. */
function findPrivateFiles(
  { name, local }: EnvironmentDefinition,
  search: Search,
): string[] | undefined {
  const stems = [`local-${name}`, `${name}.local`];
  // `local.*` skips the test environment, because tests must run alike on every machine.
  if (local && name.toLowerCase() !== "test") stems.unshift("local");
  const pick = (file: string): string | undefined =>
    stems.includes(withoutExtension(file)) && isConfigFile(file, search.formats) ? file : undefined;
  const listings = search.folders.map((folder) => search.disk.list(folder, pick));
  if (listings.every((names) => !names)) return undefined;
  // An earlier folder wins over a later one, and within a folder a later name wins. A name that
  // several folders have counts as the earliest folder's.
  const highestFirst = new Set(listings.flatMap((names) => names?.toReversed() ?? []));
  const lowestFirst = [...highestFirst].reverse();
  return stems.flatMap((stem) => lowestFirst.filter((file) => withoutExtension(file) === stem));
}

/** The files that the chain starts from for the `entry` option; undefined if `entry` is missing. */
function* entriesFor(
  entry: string,
  open: OpenFile,
  context: SourceContext,
): Steps<string[] | undefined> {
  const selected = environmentOf(context);
  const environments = [selected, ...context.definition.environments];
  // An environment's own file brings the base files that it inherits without importing them.
  const withBases = (file: string): readonly string[] | undefined =>
    environments.find(({ entries }) => entries.at(-1) === file)?.entries;
  const opened = yield* open(entry);
  if (!opened) return undefined;
  const imported = opened.imports?.flatMap(({ file }) => withBases(file) ?? file);
  const inherited = withBases(entry) ?? imported ?? selected.entries;
  // A missing import is left for `readChain`, whose error names the line that imports it.
  const existing: string[] = [];
  for (const file of inherited) if (yield* open(file)) existing.push(file);
  return [...existing, entry];
}

/** Warns of a `prod.yml` on disk, which is not read because the chain requested `prod.yaml`. */
function warnOfUnreadFiles(requested: ReadonlySet<string>, search: Search): void {
  const { folders, formats, disk, context } = search;
  const byStem = new Map([...requested].map((file) => [withoutExtension(file), file]));
  const built = context.definition.environments.flatMap(({ layers }) => layers.map(fileOfLayer));
  const isUnread = (file: string): boolean =>
    byStem.has(withoutExtension(file)) &&
    !requested.has(file) &&
    !built.includes(file) &&
    // A `prod.env` is more likely there for `dotenv()`.
    !file.endsWith(".env") &&
    isConfigFile(file, formats);
  const listUnread = (folder: string, subfolder: string): string[] => {
    const pick = (name: string): string | undefined => {
      const file = path.posix.join(subfolder, name);
      return isUnread(file) ? file : undefined;
    };
    try {
      return disk.list(path.join(folder, subfolder), pick, [folder, ...requested].join()) ?? [];
    } catch (thrown) {
      // A folder's permissions may let its files be read, and yet forbid listing them.
      if (thrown instanceof ConfigError) return [];
      throw thrown;
    }
  };
  for (const subfolder of new Set([...requested].map((file) => path.posix.dirname(file)))) {
    for (const folder of folders) {
      for (const file of listUnread(folder, subfolder)) {
        const wanted = byStem.get(withoutExtension(file)) as string;
        const message = `It is not read, because the chain names ${wanted}.`;
        const hint = `Put its values in ${wanted}, import it from there, or remove it.`;
        context.warn(warning("file-not-read", message, { file: path.resolve(folder, file), hint }));
      }
    }
  }
}

/** The file in a layer's name, which in the sections layout is `file#section`. */
function fileOfLayer(name: string): string {
  return name.replace(/#[^#]*$/, "");
}

function withoutExtension(file: string): string {
  return file.slice(0, file.length - path.extname(file).length);
}
