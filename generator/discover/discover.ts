// The discover stage. In: a scanned config folder. Out: the parsed files, and each environment with
// its chain of layers. It throws a `ConfigError` if a file cannot be read or the environments
// cannot be told, since no later stage could run.

import { closest, didYouMean, error, throwErrors, warning } from "../../runtime/core/internal.js";
import type { Issue, Steps } from "../../runtime/core/internal.js";
import { readChain } from "../../runtime/layers/chain.js";
import {
  DEFAULT_SECTION,
  isPrivateFile,
  layersFor,
  resolveImport,
  type FileLayer,
} from "../../runtime/layers/document.js";
import type { MappedVariable } from "../../runtime/node-config/mapping.js";
import { configFiles, reportPrivate, reportUnread } from "./candidates.js";
import { doubtfulEnvironments } from "./doubtful-environments.js";
import type { Folder, ReadDocument } from "./folder.js";
import { checkLayout } from "./layout-checks.js";
import { isBase, isCommonEnvironmentName, isTopLevel, isVariableMap, stemOf } from "./names.js";
import { findNodeConfigFiles } from "./node-config.js";
import { readAll } from "./read-all.js";
import { isNodeConfig, SETTINGS_FILE, type Settings } from "./settings.js";

/** An environment and its layers, lowest first. */
export interface Chain {
  name: string;
  /**
   * True for environments such as dev and test, which may use `@secret` values written in files.
   */
  local: boolean;
  /** The files that the chain starts from, lowest first. Their imports give its other layers. */
  entries: string[];
  layers: FileLayer[];
}

/**
 * Whether `file` is the one that defines this environment, as `prod.yaml` does for prod. A file of
 * sections serves several environments, so it is none's own.
 */
export function isOwnFile(
  { entries, layers }: { entries: string[]; layers: Pick<FileLayer, "section">[] },
  file: string | undefined,
): boolean {
  return entries.at(-1) === file && !layers.at(-1)?.section;
}

export interface Discovery {
  chains: Chain[];
  /** Every file that is read, each after the files that it imports. */
  documents: ReadDocument[];
  /** node-config's `custom-environment-variables.*` files, which belong to no chain. */
  variableMaps: ReadDocument[];
  /** In the node-config layout, the variables of each of those files. */
  mappings?: Map<string, MappedVariable[]>;
  /** The names of all environments, if `chains` lacks those that read a locked file. */
  environmentNames?: string[];
}

/** Each environment with the files that its chain starts from. */
type Entries = [environment: string, files: string[]][];

/** The files layout: each top-level file is an environment, unless it is a base or a fragment. */
function entriesByFile(topFiles: string[], documents: ReadDocument[]): Entries {
  const imports = documents.flatMap((document) => document.imports ?? []);
  const imported = new Set(imports.map(({ file }) => file));
  // Base files are only inherited without asking in a folder that never uses `pp_imports`.
  const usesImports = documents.some((document) => document.imports);
  const bases = usesImports ? [] : topFiles.filter(isBase);
  // The longer name first, so that `default` comes before `base`.
  bases.sort((a, b) => stemOf(b).length - stemOf(a).length);
  // An imported file is a fragment, unless it has a name such as `stage`.
  const isFragment = (file: string): boolean =>
    imported.has(file) && !isCommonEnvironmentName(stemOf(file));
  const files = topFiles.filter((file) => !bases.includes(file) && !isFragment(file));
  if (!files.length && bases[0]) return [[stemOf(bases[0]), bases]];
  return files.map((file) => [stemOf(file), [...bases, file]]);
}

/**
 * The sections layout: each section is an environment, and `default` only if it is the only one.
 */
function entriesBySection(topFiles: string[], documents: ReadDocument[]): Entries {
  const layers = documents.flatMap((document) => document.layers);
  const names = new Set(layers.map((layer) => layer.section as string));
  if (names.size > 1) names.delete(DEFAULT_SECTION);
  return [...names].map((name) => [name, topFiles]);
}

/** The environments that confold.json lists. */
function entriesBySetting(environments: Record<string, string | string[]>): Entries {
  const normalize = (file: string): string => resolveImport("", file);
  return Object.entries(environments).map(([name, files]) => [name, [files].flat().map(normalize)]);
}

/**
 * Reports no environment at all, two of one name, one that skips the base file, and a
 * `defaultEnvironment` that does not exist.
 */
function checkChains(chains: Chain[], topFiles: string[], settings: Settings): Issue[] {
  const issues: Issue[] = [];
  if (!chains.length) {
    const message = "The config folder has no config files at its top.";
    const hint = "Add base.yaml and dev.yaml (or .toml, or .json), or run: confold init";
    issues.push(error("no-environments", message, { hint }));
  }
  const { defaultEnvironment, environments, layout } = settings;
  const bases = environments || layout === "sections" ? [] : topFiles.filter(isBase);
  const names = chains.map((chain) => chain.name);
  for (const chain of chains) {
    const { name, entries, layers } = chain;
    const file = entries.at(-1) as string;
    const first = chains[names.indexOf(name)] as Chain;
    if (first !== chain) {
      const message = `${first.entries.at(-1) as string} and ${file} are both the environment ${name}.`;
      const hint = "Rename one, or join them.";
      issues.push(error("duplicate-environment", message, { file, hint }));
    } else if (bases[0] && !layers.some((layer) => bases.includes(layer.file))) {
      const message = `The environment ${name} does not inherit from ${bases[0]}.`;
      const hint = "If it should, add it to pp_imports.";
      issues.push(warning("detached-environment", message, { file, hint }));
    }
  }
  if (defaultEnvironment !== undefined && !names.includes(defaultEnvironment)) {
    const hint = `The environments are ${names.join(", ")}.`;
    const advice = didYouMean(closest(defaultEnvironment, names), hint);
    const message = `defaultEnvironment is ${defaultEnvironment}, which is not an environment.`;
    issues.push(error("invalid-setting", message, { file: SETTINGS_FILE, ...advice }));
  }
  return issues;
}

function* toChains(folder: Folder, environments: Entries): Steps<Chain[]> {
  const localNames = folder.settings.localEnvironments.map((name) => name.toLowerCase());
  const chains: Chain[] = [];
  for (const [name, entries] of environments) {
    const chainFiles = yield* readChain(entries, (file) => folder.open(file));
    const allLayers = chainFiles.flatMap((document) => document.layers);
    const local = localNames.includes(name.toLowerCase());
    chains.push({ name, local, entries, layers: layersFor(allLayers, name) });
  }
  return chains;
}

function* discoverNodeConfig(folder: Folder, issues: Issue[]): Steps<Discovery> {
  const { environments, ...found } = yield* findNodeConfigFiles(folder, issues);
  // Only `print --file` lists the environments, to add one.
  const listed = folder.settings.environments && entriesBySetting(folder.settings.environments);
  const entries = listed ?? environments;
  const files = entries.flatMap(([, each]) => each);
  const documents = yield* readAll(folder, files);
  issues.push(...documents.flatMap((document) => document.warnings));
  const chains = yield* toChains(folder, entries);
  issues.push(...checkChains(chains, [], folder.settings));
  throwErrors(issues);
  return { chains, documents, ...found };
}

/** Finds the environments, and reads the files of their chains. */
export function* discover(folder: Folder, issues: Issue[]): Steps<Discovery> {
  if (isNodeConfig(folder.settings)) return yield* discoverNodeConfig(folder, issues);
  const { environments, layout } = folder.settings;
  const candidates = configFiles(folder).filter((file) => !isPrivateFile(file));
  const files = candidates.filter((file) => !isVariableMap(file));
  const topFiles = files.filter(isTopLevel);
  const listed = environments && entriesBySetting(environments);

  const documents = yield* readAll(folder, listed?.flatMap(([, entries]) => entries) ?? topFiles);
  const variableMaps = yield* readAll(folder, candidates.filter(isVariableMap));
  const byFile = new Map(documents.map((document) => [document.file, document]));
  issues.push(...reportUnread(folder, new Set(byFile.keys())));
  issues.push(...documents.flatMap((document) => document.warnings));
  // What a locked file imports is unknown, so those files would seem to be unused or stray.
  const isJudgedByNames = !listed && layout !== "sections" && !folder.locked.size;
  if (isJudgedByNames) issues.push(...checkLayout(files, byFile));
  throwErrors(issues);

  const findEntries = layout === "sections" ? entriesBySection : entriesByFile;
  const chains = yield* toChains(folder, listed ?? findEntries(topFiles, documents));
  issues.push(...reportPrivate(folder, new Set(byFile.keys()), chains));
  issues.push(...checkChains(chains, folder.locked.size ? [] : topFiles, folder.settings));
  throwErrors(issues);
  if (isJudgedByNames) issues.push(...doubtfulEnvironments(chains, byFile));
  return { chains, documents, variableMaps };
}
