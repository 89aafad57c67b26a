// Finds the files that belong to one machine, such as `local.yaml`.
import path from "node:path";
import type { EnvironmentDefinition, SourceContext } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { isConfigFile } from "../../formats/parse.js";
import { environmentOf } from "../../layers/file-layers.js";
import { isGenericName } from "../../layers/file-names.js";
import type { FilesOptions } from "./options.js";

export function withoutExtension(file: string): string {
  return file.slice(0, file.length - path.extname(file).length);
}

/** What decides which private files apply. */
interface Reader extends Pick<SourceContext, "definition" | "env"> {
  environment: EnvironmentDefinition;
  hasEntry: boolean;
}

/** Whether `local.*` applies. It never reaches production. */
function takesLocalFile({ definition, env, environment, hasEntry }: Reader): boolean {
  const { name, local } = environment;
  // It skips the test environment, because tests must run alike on every machine.
  if (local) return name.toLowerCase() !== "test";
  // An entry is searched for in folders such as the working directory, whose `local.*` is not ours.
  if (hasEntry) return false;
  // A lone `default.json` serves laptops and servers alike, so only NODE_ENV tells them apart.
  const isLone = definition.only === name && isGenericName(name);
  const nodeEnv = env["NODE_ENV"] as string | undefined;
  return isLone && /^(dev|develop|development|local)?$/i.test(nodeEnv ?? "");
}

/** The names of an environment's private files, without extension, lowest first. */
export function privateStems(reader: Reader): string[] {
  const { name } = reader.environment;
  const stems = [`local-${name}`, `${name}.local`];
  return takesLocalFile(reader) ? ["local", ...stems] : stems;
}

/** The environment's private files, lowest first; undefined if none of the folders exists. */
export function findPrivateFiles(
  dirs: readonly string[],
  { formats, entry }: FilesOptions,
  disk: DiskReader,
  context: SourceContext,
): string[] | undefined {
  const environment = environmentOf(context);
  const stems = privateStems({ ...context, environment, hasEntry: entry !== undefined });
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
