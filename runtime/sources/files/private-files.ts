// Finds the files that belong to one machine, such as `local.yaml`.
import path from "node:path";
import type { SourceContext } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { isConfigFile, type Format } from "../../formats/parse.js";
import { environmentOf } from "../../layers/file-layers.js";
import { isGenericName } from "../../layers/file-names.js";

export function withoutExtension(file: string): string {
  return file.slice(0, file.length - path.extname(file).length);
}

/** Whether `local.*` applies. It never reaches production. */
function takesLocalFile(context: SourceContext): boolean {
  const { name, local } = environmentOf(context);
  // It skips the test environment, because tests must run alike on every machine.
  if (local) return name.toLowerCase() !== "test";
  // A lone `default.json` serves laptops and servers alike, so only NODE_ENV tells them apart.
  const isLone = context.definition.only === name && isGenericName(name);
  return isLone && !/^(prod|stag)/i.test(String(context.env["NODE_ENV"]));
}

/** The environment's private files, lowest first; undefined if none of the folders exists. */
export function findPrivateFiles(
  dirs: readonly string[],
  formats: readonly Format[] | undefined,
  disk: DiskReader,
  context: SourceContext,
): string[] | undefined {
  const stems = [`local-${context.environment}`, `${context.environment}.local`];
  if (takesLocalFile(context)) stems.unshift("local");
  const pick = (file: string): string | undefined =>
    stems.includes(withoutExtension(file)) && isConfigFile(file, formats) ? file : undefined;
  const listings = dirs.map((dir) => disk.list(dir, pick));
  if (listings.every((names) => !names)) return undefined;
  // An earlier folder wins over a later one, and within a folder a later name wins. A name that
  // several folders have counts as the earliest folder's.
  const highestFirst = new Set(listings.flatMap((names) => names?.toReversed() ?? []));
  const lowestFirst = [...highestFirst].reverse();
  return stems.flatMap((stem) => lowestFirst.filter((file) => withoutExtension(file) === stem));
}
