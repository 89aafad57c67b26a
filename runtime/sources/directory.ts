import { join } from "node:path";
import { configError, parsePath, variableName, warning } from "../core/internal.js";
import type { Layer, Path, Source, SourceContext } from "../core/internal.js";
import { isFolder, type DiskReader } from "../disk/disk-reader.js";
import { toPath } from "../disk/read.js";
import { findKeys } from "../layers/find-key.js";
import { diskSource } from "./disk-source.js";
import { isAskedFor, singleValue, unambiguous, widestFirst } from "./single-value.js";

export interface DirectoryOptions {
  /** Masks every key that it sets; true by default. */
  secret?: boolean | undefined;
  /** Lets the folder be missing. */
  optional?: boolean | undefined;
}

/** Folders end in a slash. Kubernetes keeps its own bookkeeping under names that start with a dot. */
function entriesOf(folder: string, disk: DiskReader): string[] | undefined {
  return disk.list(folder, (name) => {
    if (name.startsWith(".")) return undefined;
    return isFolder(join(folder, name)) ? `${name}/` : name;
  });
}

/** A name below the table `base` is a key, a path, or a variable with or without the prefix. */
function keysOf(name: string, base: Path, context: SourceContext): Path[] {
  const { envPrefix, envVar } = context.definition;
  const variable = variableName("", [...base, name]);
  const variables = [envPrefix + variable, variable].filter((each) => each !== envVar);
  const spellings = [[name], parsePath(name) ?? [name]].map((steps) => [...base, ...steps]);
  return unambiguous(findKeys(spellings, variables, [], context), name, context);
}

function readFolder(folder: string, base: Path, disk: DiskReader, context: SourceContext): Layer[] {
  return (entriesOf(folder, disk) ?? []).flatMap((entry) => {
    const name = entry.replace(/\/$/, "");
    const file = join(folder, name);
    const paths = keysOf(name, base, context);
    if (entry !== name) return paths.flatMap((path) => readFolder(file, path, disk, context));
    if (!paths.length && !isAskedFor(name, context)) {
      const hint = "Name it after a key, as in database.password, or after its variable.";
      context.warn(warning("unknown-key", "It names no key, and is left out.", { file, hint }));
    }
    const bytes = paths.length ? disk.bytes(file) : undefined;
    if (!bytes) return [];
    const values = singleValue(bytes, file);
    return paths.map((path) => ({ name: "directory", file, path, values, untyped: true }));
  });
}

/** A file for each key, as Docker and Kubernetes mount them. It also serves `${secret:file-name}`. */
export function directory(path: string | URL, options: DirectoryOptions = {}): Source {
  const { secret = true, optional } = options;
  const folder = toPath(path);
  return diskSource(
    { name: "directory", secret },
    (disk, context) => {
      if (optional || entriesOf(folder, disk))
        return readFolder(folder, [], disk, context).sort(widestFirst);
      const hint = "Mount it, correct the path, or pass optional: true.";
      throw configError("unreadable-file", `There is no folder ${folder}.`, { hint });
    },
    (disk, name) => {
      // Other stores' names, and any that would leave the folder.
      if (!/^\w[\w.-]{0,200}(\/\w[\w.-]{0,200})*$/.test(name)) return undefined;
      const file = join(folder, name);
      const bytes = disk.bytes(file);
      return bytes && singleValue(bytes, file);
    },
  );
}
