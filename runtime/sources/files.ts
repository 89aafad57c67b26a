import path from "node:path";
import {
  configError,
  type ConfigError,
  type EnvironmentDefinition,
  type Layer,
  type Source,
  type SourceContext,
  type Steps,
} from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { toPath } from "../disk/read.js";
import { isConfigFile, type Format } from "../formats/parse.js";
import { chainLayers, diskFiles, embeddedFiles, type OpenFile } from "../layers/chain-files.js";
import { readChain } from "../layers/chain.js";
import { resolveImport } from "../layers/document.js";
import { environmentOf } from "../layers/file-layers.js";
import { diskSource } from "./disk-source.js";
import { fileOfLayer, warnOfUnread } from "./unread-files.js";

export interface FilesOptions {
  /** `config` by default. Of several folders, the first that has a file gives it. */
  dir?: string | URL | readonly (string | URL)[] | undefined;
  /** The file that the chain starts from. With no `pp_imports`, it extends the environment's. */
  entry?: string | undefined;
  /** Lets the folder and the entry be missing. */
  optional?: boolean | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
}

/** The private files' names without extension, lowest first. Tests must run alike on every machine. */
function privateStems({ name, local }: EnvironmentDefinition): string[] {
  const isShared = local && name.toLowerCase() !== "test";
  return [...(isShared ? ["local"] : []), `local-${name}`, `${name}.local`];
}

/** The files to start from when the user names an entry; undefined if it does not exist. */
function* startAt(
  entry: string,
  open: OpenFile,
  context: SourceContext,
): Steps<string[] | undefined> {
  const { environments } = context.definition;
  // An environment's file brings the base that it inherits without an import.
  const withBases = (file: string): readonly string[] | undefined =>
    [environmentOf(context), ...environments].find(({ entries }) => entries.at(-1) === file)
      ?.entries;
  const opened = yield* open(entry);
  if (!opened) return undefined;
  const inherited =
    withBases(entry) ??
    opened.imports?.flatMap(({ file }) => withBases(file) ?? file) ??
    environmentOf(context).entries;
  const present: string[] = [];
  for (const file of inherited) if (yield* open(file)) present.push(file);
  return [...present, entry];
}

function missing(message: string, hint: string): ConfigError {
  return configError("unreadable-file", message, { hint });
}

function* readFolders(
  { dir = "config", entry, optional, formats }: FilesOptions,
  disk: DiskReader,
  context: SourceContext,
): Steps<Layer[]> {
  const environment = environmentOf(context);
  const folders = [dir].flat().map(toPath);
  const places = folders.map((folder) => path.resolve(folder)).join(" or ");
  const stems = privateStems(environment);
  const stemOf = (file: string): string => path.parse(file).name;
  const listings = folders.map((folder) =>
    disk.list(folder, (name) =>
      stems.includes(stemOf(name)) && isConfigFile(name, formats) ? name : undefined,
    ),
  );
  if (!optional && listings.every((names) => !names))
    throw missing(`There is no folder ${places}.`, "Correct dir, or pass optional: true.");

  const onDisk = diskFiles(disk, folders, { formats }, context);
  const embedded = embeddedFiles(context);
  const asked = new Set<string>();
  const open: OpenFile = function* (file) {
    asked.add(file);
    return (yield* onDisk(file)) ?? embedded().get(file);
  };
  let { entries } = environment;
  if (entry !== undefined) {
    const name = path.isAbsolute(entry) ? path.relative(folders[0] ?? "", entry) : entry;
    const start = yield* startAt(resolveImport("", name), open, context);
    if (!start && !optional)
      throw missing(`There is no ${entry} in ${places}.`, "Correct entry, or pass optional: true.");
    entries = start ?? entries;
  }

  // Lowest first: the first folder wins, and a name that several have takes its place.
  const found = [...new Set(listings.flatMap((names) => names?.toReversed() ?? []))].reverse();
  const privateFiles = stems.flatMap((stem) => found.filter((file) => stemOf(file) === stem));
  const known = environment.layers.map(fileOfLayer);
  const shared = yield* readChain(entries, open, known);
  const all = yield* readChain([...entries, ...privateFiles], open, known);
  warnOfUnread(asked, folders, formats, disk, context);
  return [shared, all.slice(shared.length)].flatMap((chain) => chainLayers(chain, context));
}

/** The environment's chain from disk, and then its private files. What the disk lacks is embedded. */
export function files(options: FilesOptions = {}): Source {
  return diskSource({ name: "files", kind: "chain" }, (disk, context) =>
    readFolders(options, disk, context),
  );
}
