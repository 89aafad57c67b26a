import { join, resolve } from "node:path";
import { configError, parsePath, variableName, warning } from "../core/internal.js";
import type { Layer, Path, Place, Source, SourceContext } from "../core/internal.js";
import { isFolder, type DiskReader } from "../disk/disk-reader.js";
import { toPath } from "../disk/read.js";
import { findKeys, preferCloseNames, type FoundKeys } from "../layers/find-key.js";
import { diskSource } from "./disk-source.js";
import {
  isNamedByPlaceholder,
  parentsFirst,
  requireUnambiguous,
  singleValue,
  warnOfCiphertext,
} from "./single-value.js";

export interface DirectoryOptions {
  /** Masks every key that the source sets; true by default. */
  secret?: boolean | undefined;
  /** Lets the folder be missing. */
  optional?: boolean | undefined;
}

/**
 * A name in `${secret:name}` that can be a file inside the folder, such as `db/password`. This
 * rules out `../x` and `/x`, and the names that are meant for other stores, such as `path#field`.
 */
const FILE_NAME = /^\w[\w.-]{0,200}(\/\w[\w.-]{0,200})*$/;

/**
 * Reads a folder that has a file for each key, as Docker and Kubernetes mount them. It also serves
 * `${secret:file-name}`.
 */
export function directory(path: string | URL, options: DirectoryOptions = {}): Source {
  const { secret = true, optional } = options;
  const folder = toPath(path);

  function read(disk: DiskReader, context: SourceContext): Layer[] {
    if (optional || listFolder(folder, disk))
      return readFolder(folder, [], disk, context).sort(parentsFirst);
    const hint = "Mount it, correct the path, or pass optional: true.";
    throw configError("unreadable-file", `There is no folder ${folder}.`, { hint });
  }

  return diskSource({ name: "directory", secret }, read, (disk, name) => {
    if (!FILE_NAME.test(name)) return undefined;
    const file = join(folder, name);
    const bytes = disk.bytes(file);
    return bytes && singleValue(bytes, file);
  });
}

/**
 * The names in a folder, with a slash after each subfolder; undefined if it does not exist. Names
 * that start with a dot are left out, since Kubernetes keeps its own files there, such as `..data`.
 */
function listFolder(folder: string, disk: DiskReader): string[] | undefined {
  return disk.list(folder, (name) => {
    if (name.startsWith(".")) return undefined;
    return isFolder(join(folder, name)) ? `${name}/` : name;
  });
}

/** The layers of a folder whose files set the keys below the table `base`. */
function readFolder(folder: string, base: Path, disk: DiskReader, context: SourceContext): Layer[] {
  const listing = listFolder(folder, disk) ?? [];
  const names = listing.map((listed) => listed.replace(/\/$/, ""));
  const keys = preferCloseNames(names.map((name) => keysOfFile(name, base, context)));
  return names.flatMap((name, index) => {
    const file = join(folder, name);
    const found = keys[index] as FoundKeys;
    const paths = requireUnambiguous(found, name, context);
    if (listing[index]?.endsWith("/"))
      return paths.flatMap((path) => readFolder(file, path, disk, context));
    // An old name that gave way to the new one has no paths left, but is not unknown.
    if (!paths.length && !found.deprecation && !isNamedByPlaceholder(name, context)) {
      const hint = "Name it after a key, as in database.password, or after its variable.";
      context.warn(warning("unknown-key", "It names no key, and is left out.", { file, hint }));
    }
    const bytes = paths.length ? disk.bytes(file) : undefined;
    if (!bytes) return [];
    const values = singleValue(bytes, file);
    warnOfCiphertext(values, paths, { file }, context);
    const locate = (): Place => ({ path: resolve(file) });
    return paths.map((path) => ({ name: "directory", file, locate, path, values, untyped: true }));
  });
}

/**
 * The keys that a file's name stands for below the table `base`: as one key, as a dotted path, or
 * as a variable with or without the prefix. The variable that selects the environment sets no key.
 */
function keysOfFile(name: string, base: Path, context: SourceContext): FoundKeys {
  const { envPrefix, envVar } = context.definition;
  const unprefixed = variableName("", [...base, name]);
  const variables = [envPrefix + unprefixed, unprefixed].filter((variable) => variable !== envVar);
  const paths = [[name], parsePath(name) ?? [name]].map((steps) => [...base, ...steps]);
  // Mounted files are mostly named after variables, so only an exact path wins over one.
  const isClose = (step: string, key: string): boolean => step === key;
  return findKeys({ paths, variables, at: [], isClose }, context);
}
