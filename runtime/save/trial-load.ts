// Reads the config folder as a save must see it. Variables stay out, since one could hide a bad
// value.

import path from "node:path";
import {
  applyLayer,
  ConfigError,
  emptyLoad,
  isError,
  isSuppliedAtDeploy,
  once,
  runAsync,
  shapeOf,
  type Definition,
  type EnvironmentDefinition,
  type Issue,
  type Layer,
  type Load,
  type LoadOptions,
  type SourceContext,
  type Steps,
} from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import type { Format } from "../formats/read/custom.js";
import { chainLayers, embeddedFiles, existingFiles, type OpenFile } from "../layers/chain-files.js";
import { readChain } from "../layers/chain.js";
import { DiskFiles } from "../layers/disk-files.js";
import { checkWithoutDeploy } from "../layers/without-deploy.js";
import { files } from "../sources/files/files.js";
import { dirsOf, type FilesOptions } from "../sources/files/options.js";
import type { Target } from "./target.js";

export interface ConfigFolder extends Pick<LoadOptions, "secrets"> {
  definition: Definition;
  /** The environment whose file is edited. */
  environment: EnvironmentDefinition;
  dir: string;
  /** The config folder, if `dir` is another. It has the files that `dir` lacks. */
  fallbackDir?: string | undefined;
  formats?: readonly Format[] | undefined;
}

/** What the files give before an edit: merged, and with their placeholders still in place. */
export interface ValuesBeforeEdit {
  /** From the files that every machine has. */
  shared: Load;
  /** From those and this machine's private files. */
  withPrivate: Load;
}

export function filesOptions({
  dir,
  fallbackDir,
  formats,
}: Omit<ConfigFolder, "environment">): FilesOptions {
  return { dir: fallbackDir === undefined ? dir : [dir, fallbackDir], formats };
}

/** What a source would be told in a load that has no variables. Warnings are dropped. */
export function contextFor({ definition, environment }: ConfigFolder): SourceContext {
  const shape = once(() => shapeOf(definition));
  const ignore = (): undefined => undefined;
  return {
    definition,
    environment: environment.name,
    env: {},
    shape,
    pathsOf: () => [],
    warn: ignore,
  };
}

/** The folder's files. One that is not on disk is taken from the definition. */
export function filesIn(
  folder: ConfigFolder,
  disk: DiskReader,
  context: SourceContext,
  entry?: string,
): DiskFiles {
  const folders = dirsOf(filesOptions(folder)).map((dir) => ({ dir, formats: folder.formats }));
  return new DiskFiles(disk, { folders, embedded: embeddedFiles(context), entry }, context);
}

type ReadLayers = (context: SourceContext) => Promise<readonly Layer[]>;

async function mergeLayers(folder: ConfigFolder, read: ReadLayers): Promise<Load> {
  const { definition, environment, secrets } = folder;
  const context = contextFor(folder);
  const load = emptyLoad(definition, environment, context.shape(), { secrets });
  const layers = await read({ ...context, warn: (issue) => load.issues.push(issue) });
  for (const layer of layers) applyLayer(load, { ...layer, source: "file" });
  return load;
}

/** The target's file if no chain reads it, so that it goes on top of one. */
function entryOf({ file, readers }: Target): string | undefined {
  return readers.length ? undefined : file;
}

/** Merges the environment's chain and the target, without the other private files. */
function mergeSharedFiles(folder: ConfigFolder, target: Target, disk: DiskReader): Promise<Load> {
  function* read(context: SourceContext): Steps<Layer[]> {
    const entry = entryOf(target);
    const files = filesIn(folder, disk, context, entry);
    const open = files.open.bind(files);
    const { entries } = folder.environment;
    if (entry === undefined) return chainLayers(yield* readChain(entries, open), context);
    // The entry may be new, and with `"embed": false` its folder need not hold the chain.
    const { fallbackDir } = folder;
    const openBelow: OpenFile = function* (name) {
      if (name !== entry) return yield* open(name);
      // The entry has the name of the tool's defaults, and goes on top of them.
      if (fallbackDir === undefined) return embeddedFiles(context)().get(name);
      return yield* filesIn({ ...folder, dir: fallbackDir }, disk, context).open(name);
    };
    const below = yield* readChain(yield* existingFiles(entries, openBelow), openBelow);
    const reached = yield* readChain(yield* existingFiles([entry], open), open);
    const above = reached.filter(
      ({ file }) => file === entry || !below.some((each) => each.file === file),
    );
    return [...chainLayers(below, context), ...chainLayers(above, context)];
  }
  return mergeLayers(folder, (context) => runAsync(read(context)));
}

export async function readValuesBeforeEdit(
  folder: ConfigFolder,
  target: Target,
): Promise<ValuesBeforeEdit> {
  const shared = await mergeSharedFiles(folder, target, new DiskReader());
  const source = files({ ...filesOptions(folder), entry: entryOf(target), optional: true });
  try {
    const read: ReadLayers = async (context) => (await source.read(context)) as Layer[];
    return { shared, withPrivate: await mergeLayers(folder, read) };
  } catch (thrown) {
    // A private file that is broken has given no value to any load.
    if (thrown instanceof ConfigError) return { shared, withPrivate: shared };
    throw thrown;
  }
}

async function errorsIn(
  folder: ConfigFolder,
  target: Target,
  disk: DiskReader,
): Promise<readonly Issue[]> {
  try {
    const load = await checkWithoutDeploy(await mergeSharedFiles(folder, target, disk));
    return load.issues.filter((issue) => isError(issue) && !isSuppliedAtDeploy(issue));
  } catch (thrown) {
    if (thrown instanceof ConfigError) return thrown.issues;
    throw thrown;
  }
}

/** The errors if the target's file held `text`, in each environment that reads it. */
export async function trialLoad(
  folder: ConfigFolder,
  target: Target,
  text: string,
): Promise<Issue[]> {
  const disk = new DiskReader();
  disk.pretend(path.resolve(folder.dir, target.file), Buffer.from(text));
  const issues = new Map<string, Issue>();
  for (const environment of folder.definition.environments) {
    const isTarget = environment.name === folder.environment.name;
    if (!isTarget && !target.readers.includes(environment)) continue;
    for (const issue of await errorsIn({ ...folder, environment }, target, disk)) {
      // A deploy need not hold the files of other environments.
      if (isTarget || issue.code !== "missing-import") issues.set(JSON.stringify(issue), issue);
    }
  }
  return [...issues.values()];
}
