// Finds the file that the `entry` option names, for `files()` and for a save.
import { existsSync } from "node:fs";
import path from "node:path";
import { ConfigError, configError, type Definition } from "../../core/internal.js";
import { isFolder, type DiskReader } from "../../disk/disk-reader.js";
import { isConfigFile } from "../../formats/parse.js";
import { formatOfFile } from "../../formats/table.js";
import { builtFiles } from "../../layers/chain-files.js";
import { resolveImport } from "../../layers/document.js";
import { dirsOf, type FilesOptions } from "./options.js";

/** The `entry` option as a path from the folder. */
export function entryName(options: FilesOptions): string | undefined {
  const { entry } = options;
  if (entry === undefined) return undefined;
  const [first = ""] = dirsOf(options);
  return resolveImport("", path.isAbsolute(entry) ? path.relative(first, entry) : entry);
}

/** Whether `file` is the entry by its name, or by its name and a known extension. */
export function isEntry(file: string, options: FilesOptions): boolean {
  const name = entryName(options);
  if (name === undefined || file === name) return file === name;
  if (isConfigFile(name, options.formats) || !file.startsWith(`${name}.`)) return false;
  const extension = file.slice(name.length + 1).toLowerCase();
  return !!formatOfFile(file, options.formats)?.extensions.includes(extension);
}

/** The first line of a script. A config file may start with `#!` too, and then names its own tool. */
const SCRIPT =
  /^#!.*[/ ]((ba|da|z|k|fi)?sh|node|deno|bun|tsx|ts-node|python[\d.]*|ruby|perl)(\s|$)/;

/**
 * Whether a file with no extension could be config. A tool's config often has the tool's name, and
 * so may its executable or a folder in the working directory.
 */
function mayBeConfig(place: string, disk: DiskReader): boolean {
  try {
    const bytes = disk.optionalBytes(place);
    const start = Buffer.from(bytes?.subarray(0, 64) ?? []).toString("latin1");
    // Text in UTF-16 has zero bytes too, but never three in a row.
    return !!bytes && !SCRIPT.test(start) && !start.includes("\0\0\0");
  } catch (thrown) {
    // A file that is too large is a program. Any other fault is for the reader to report.
    return !(thrown instanceof ConfigError && thrown.issues[0]?.code === "limit");
  }
}

/** The one file among `found`, which are in `dir` or else embedded. */
function onlyOne(found: readonly string[], dir?: string): string | undefined {
  if (found.length < 2) return found[0];
  const where = dir === undefined ? "the generated code" : path.resolve(dir);
  const message = `The entry could be ${found.join(" or ")}, in ${where}.`;
  const hint = "Keep one of them, or give the entry with its extension.";
  throw configError("usage", message, { hint });
}

export interface Entry {
  file: string;
  /** For an entry with no extension, the folder that has it. Earlier ones are passed over. */
  dir?: string;
}

/**
 * The entry's name with its extension, from the first folder that has one, or else from `embedded`.
 * An entry that is given with its extension is returned without a look at the disk.
 */
export function findEntry(
  options: FilesOptions,
  disk: DiskReader,
  embedded: () => Iterable<string> = () => [],
): Entry | undefined {
  const name = entryName(options);
  if (name === undefined) return undefined;
  if (isConfigFile(name, options.formats)) return { file: name };
  const subfolder = path.posix.dirname(name);
  const exactDir = dirsOf(options).find((dir) => mayBeConfig(path.resolve(dir, name), disk));
  if (exactDir !== undefined) return { file: name, dir: exactDir };
  for (const dir of dirsOf(options)) {
    const pick = (listed: string): string | undefined => {
      const file = path.posix.join(subfolder, listed);
      const fits = file !== name && isEntry(file, options);
      return fits && !isFolder(path.resolve(dir, file)) ? file : undefined;
    };
    const file = onlyOne(disk.list(path.resolve(dir, subfolder), pick, `entry ${name}`) ?? [], dir);
    if (file !== undefined) return { file, dir };
  }
  const file = onlyOne([...embedded()].filter((each) => isEntry(each, options)));
  return file === undefined ? undefined : { file };
}

/** Whether `dir` is the folder that was built, or a deployed copy of it, and not a user's own. */
export function isConfigFolder(dir: string, entry: string, definition: Definition): boolean {
  if (path.resolve(dir) === path.resolve("config")) return true;
  const others = [...builtFiles(definition)].filter(
    (built) => built !== entry && !built.startsWith("../"),
  );
  return others.some((built) => existsSync(path.resolve(dir, built)));
}
