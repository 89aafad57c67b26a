// Decides which file a save writes, and in which environment the value is checked.
import { existsSync } from "node:fs";
import path from "node:path";
import {
  ConfigError,
  configError,
  once,
  runAsync,
  selectEnvironment,
  shapeOf,
} from "../core/internal.js";
import type { EnvironmentDefinition, Path, Variables } from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import { isInside } from "../disk/paths.js";
import { readBytes } from "../disk/read.js";
import { parseFile } from "../formats/parse.js";
import { mentionsSecretTag } from "../formats/read/comments.js";
import { builtFiles, emptyFile, filesOf } from "../layers/chain-files.js";
import { readChain } from "../layers/chain.js";
import { isPrivateFile } from "../layers/document.js";
import { isFlatEntry } from "../layers/read-document.js";
import { entryName, findEntry, isConfigFolder } from "../sources/files/entry.js";
import { selectByEntries } from "../sources/files/select.js";
import { holdsDefaults, isPartialEntry } from "./partial-entry.js";
import { contextFor, filesIn, filesOptions, type ConfigFolder } from "./trial-load.js";

export interface Target {
  /** Its path from the folder. */
  file: string;
  layer: string;
  /** The path of the layer within the file: a section's name, or none. */
  base: Path;
  /** The environments whose chains read the layer. There are none for a user's own file. */
  readers: readonly EnvironmentDefinition[];
  /** True if the caller names both the file and an environment that is not local. */
  isForDeployed?: boolean;
}

/** The environment's own layer: its last file, or in the sections layout its last section. */
export function ownTarget({
  definition,
  environment,
}: Pick<ConfigFolder, "definition" | "environment">): Target {
  const entry = environment.entries.at(-1) ?? "";
  // In the node-config layout an environment may run on the defaults, which all others share.
  if (definition.nodeConfig && !entry.startsWith(`${environment.name}.`)) {
    const hint = `Add an empty ${environment.name}.yaml or .json to the folder first.`;
    throw configError("usage", `${environment.name} has no file of its own.`, { hint });
  }
  if (!definition.layout) {
    const readers = definition.environments.filter(({ layers }) => layers.includes(entry));
    return { file: entry, layer: entry, base: [], readers };
  }
  const section = `#${environment.name}`;
  const layer = environment.layers.findLast((name) => name.endsWith(section)) ?? entry + section;
  const file = layer.slice(0, -section.length);
  return { file, layer, base: [environment.name], readers: [environment] };
}

/** A save to a file that the caller names. */
export interface EntryRequest extends Omit<ConfigFolder, "environment"> {
  /** As `files()` takes it. */
  entry: string;
  /** The environment, if the caller names that too. */
  chosen: string | undefined;
  variables: Variables;
  /** Starts the hint for an environment that cannot be told. */
  remedy?: string;
}

/** Whether a tool's defaults have the name `file`, and stay when the folder gets a file of that name. */
function hasDefaultsBelow(file: string, request: EntryRequest): boolean {
  const { definition, dir, entry, fallbackDir } = request;
  if (!holdsDefaults(file, definition)) return false;
  const isFoundByName = file !== entryName({ dir, entry });
  return (
    fallbackDir !== undefined ||
    (isFoundByName && definition.embed !== false && !isConfigFolder(request.dir, file, definition))
  );
}

/** The entry's name. One with no extension that does not exist yet gets an extension. */
function fileOf(request: EntryRequest): string {
  const { definition, dir, formats, entry } = request;
  const options = { dir, formats, entry };
  const built = builtFiles(definition);
  if (/(^|[\\/])\.{0,2}$/.test(entry)) {
    const hint = 'Give the name of a file, such as "app.yaml".';
    throw configError("usage", `The entry ${JSON.stringify(entry)} names no file.`, { hint });
  }
  const name = entryName(options) ?? entry;
  // An extension that no format has is most likely a mistake, which the edit then reports.
  const newNames = path.extname(name)
    ? []
    : ["yaml", "toml", "json"].map((each) => `${name}.${each}`);
  const wouldReplace = (each: string): boolean =>
    built.has(each) && !hasDefaultsBelow(each, request);
  const file =
    findEntry(options, new DiskReader())?.file ??
    newNames.find((each) => !wouldReplace(each)) ??
    name;
  if (wouldReplace(file) && !existsSync(path.resolve(dir, file))) {
    const message = `A new ${file} would replace the built one, whose other values would be lost.`;
    const hint = "Save to the config folder that has it, or give this file another name.";
    throw configError("usage", message, { file, hint });
  }
  return file;
}

/** Whether the folder's file of the defaults' name is a user's own, and not the defaults themselves. */
async function isUsersFile(folder: ConfigFolder, file: string): Promise<boolean> {
  if (folder.fallbackDir !== undefined) return true;
  const context = contextFor(folder);
  const found = await runAsync(filesIn(folder, new DiskReader(), context).open(file));
  if (!found?.path || isPartialEntry(found, context)) return true;
  // A user's file may come to have every key, and must still take a new secret. It has no tags.
  const text = Buffer.from(readBytes(found.path, file)).toString();
  return folder.environment.layers.length === 1 && !mentionsSecretTag(text);
}

/** Whether the environment's chain reads `file`, or would once it exists, as through a glob. */
async function reads(folder: ConfigFolder & EntryRequest, file: string): Promise<boolean> {
  const { definition, environment } = folder;
  if (hasDefaultsBelow(file, folder)) return !(await isUsersFile(folder, file));
  if ([...environment.entries, ...filesOf(environment, definition)].includes(file)) return true;
  const disk = new DiskReader();
  disk.pretend(path.resolve(folder.dir, file), new Uint8Array());
  const files = filesIn(folder, disk, contextFor(folder));
  const requested = new Set<string>();
  try {
    await runAsync(
      readChain(environment.entries, function* (name) {
        requested.add(name);
        return name === file ? emptyFile(name) : yield* files.open(name);
      }),
    );
  } catch (thrown) {
    // The check of the edit reports what is wrong with the other files.
    if (!(thrown instanceof ConfigError)) throw thrown;
  }
  return requested.has(file);
}

/** For a file of some chains: its own environment, else the selected one, else any that reads it. */
function environmentAmong(
  readers: readonly EnvironmentDefinition[],
  file: string,
  { definition, chosen, variables, remedy }: EntryRequest,
): EnvironmentDefinition {
  // A file of sections takes the value in one environment's section, so that must not be a guess.
  if (chosen !== undefined || definition.layout) {
    const environment = selectEnvironment(definition, chosen, variables, remedy);
    if (readers.includes(environment)) return environment;
    const hint = `Name one of: ${readers.map(({ name }) => name).join(", ")}.`;
    throw configError("usage", `${environment.name} does not read ${file}.`, { hint });
  }
  const selected = variables[definition.envVar] ?? definition.defaultEnvironment;
  return (
    readers.find(({ entries }) => entries.at(-1) === file) ??
    readers.find(({ name }) => name === selected) ??
    (readers[0] as EnvironmentDefinition)
  );
}

/** For a file on top of the chain: the environment that a load with this entry would select. */
async function environmentBelow(
  file: string,
  request: EntryRequest,
): Promise<EnvironmentDefinition> {
  const { definition, chosen, variables, remedy } = request;
  if (chosen !== undefined || variables[definition.envVar])
    return selectEnvironment(definition, chosen, variables, remedy);
  const context = contextFor({
    ...request,
    environment: definition.environments[0] as EnvironmentDefinition,
  });
  const byEntry = await runAsync(
    selectByEntries([{ ...filesOptions(request), entry: file }], { ...context, env: variables }),
  );
  return selectEnvironment(definition, byEntry, variables, remedy);
}

/** In the sections layout, a user's own file that has no sections stays so. */
async function isFlat(file: string, { definition, dir, formats }: EntryRequest): Promise<boolean> {
  const place = path.resolve(dir, file);
  if (!existsSync(place)) return false;
  const { root } = await parseFile(readBytes(place, file), { file, formats });
  return isFlatEntry(root, { definition, shape: once(() => shapeOf(definition)) });
}

/** Whether `file` lies beside the built files and is not private, so that it will be committed. */
export function isInConfigFolder(file: string, { definition, dir }: ConfigFolder): boolean {
  if (isPrivateFile(file) || !isInside(path.resolve(dir, file), path.resolve(dir))) return false;
  return isConfigFolder(dir, file, definition);
}

/** The file that `entry` names, which need not exist, and the environment to check it in. */
export async function entryTarget(
  request: EntryRequest,
): Promise<{ target: Target; environment: EnvironmentDefinition }> {
  const { definition } = request;
  const file = fileOf(request);
  const readers: EnvironmentDefinition[] = [];
  for (const environment of definition.environments)
    if (await reads({ ...request, environment }, file)) readers.push(environment);
  const environment = readers.length
    ? environmentAmong(readers, file, request)
    : await environmentBelow(file, request);
  const isForDeployed = request.chosen !== undefined && !environment.local;
  if (!definition.layout || (!readers.length && (await isFlat(file, request))))
    return { environment, target: { file, layer: file, base: [], readers, isForDeployed } };
  const { name } = environment;
  const ofSection = readers.filter((reader) => reader === environment);
  return {
    environment,
    target: { file, layer: `${file}#${name}`, base: [name], readers: ofSection },
  };
}
