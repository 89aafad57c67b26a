// Discovery in the node-config layout. Each name of a file is an environment, as `NODE_ENV` would
// select it: the defaults, and then the files of that name. A load may combine them in other ways.

import { ConfigError, throwErrors, warning } from "../../runtime/core/internal.js";
import type { Issue, Steps } from "../../runtime/core/internal.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import { OTHER_TOOLS_FILE } from "../../runtime/layers/file-names.js";
import {
  extensionOf,
  formatFor,
  hasKnownExtension,
  MAPPING,
  namesOfStems,
} from "../../runtime/node-config/file-order.js";
import { readMapping, type MappedVariable } from "../../runtime/node-config/mapping.js";
import { DEFAULT_ENVIRONMENT } from "../../runtime/node-config/parameters.js";
import { unreadableLayer } from "../../runtime/node-config/parse.js";
import type { Folder, ReadDocument } from "./folder.js";
import { foreignAmong, hasUsualName } from "./foreign-files.js";
import { isSample, isTopLevel, stemOf } from "./names.js";
import { readAll } from "./read-all.js";
import { SETTINGS_FILE } from "./settings.js";

/** These run on the defaults if they have no file, and are checked all the same. */
const ALWAYS_CHECKED = [DEFAULT_ENVIRONMENT, "production"];

/** JSON or YAML that starts as a list does, and so cannot be a layer. */
const STARTS_AS_LIST = /^\s*(\[|- )/;

/** The files that node-config could read, given the right names. */
export function nodeConfigFiles({ files }: Pick<Folder, "files">): string[] {
  const isOurs = (file: string): boolean => file === SETTINGS_FILE || /\.(gen|d)\./.test(file);
  return files
    .filter((file) => isTopLevel(file) && hasKnownExtension(file))
    .filter((file) => !isOurs(file) && !isSample(file) && !OTHER_TOOLS_FILE.test(file));
}

export function isDataFile(file: string): boolean {
  return !!formatFor(extensionOf(file));
}

/** The files that are data of another kind, such as a service account's key. */
function* findForeign(folder: Folder, files: string[], defaults: string[]): Steps<string[]> {
  const unusual = files.filter((file) => !hasUsualName(file));
  const lists = unusual.filter(
    (file) => extensionOf(file) !== "toml" && STARTS_AS_LIST.test(String(folder.content(file))),
  );
  const tables = unusual.filter((file) => !lists.includes(file));
  const documents = yield* readAll(folder, [...defaults, ...tables]);
  const foreign = foreignAmong(
    documents.slice(defaults.length),
    documents.slice(0, defaults.length),
  );
  return [...lists, ...foreign];
}

interface NodeConfigFiles {
  /** Each environment with its files, lowest first. */
  environments: [name: string, files: string[]][];
  variableMaps: ReadDocument[];
  mappings: Map<string, MappedVariable[]>;
}

export function* findNodeConfigFiles(folder: Folder, issues: Issue[]): Steps<NodeConfigFiles> {
  // A private file is read at load, and never embedded.
  const shared = nodeConfigFiles(folder).filter((file) => !isPrivateFile(file));
  // Code with another name, such as `index.js`, is most likely the app's own.
  const unreadable = shared.filter((file) => !isDataFile(file) && hasUsualName(file));
  if (unreadable.length)
    throw new ConfigError(unreadable.flatMap((file) => unreadableLayer(file).issues));

  const data = shared.filter(isDataFile);
  const filesOf = (stem: string, among: string[]): string[] =>
    namesOfStems([stem]).filter((file) => among.includes(file));
  const defaults = filesOf("default", data);
  const foreign = yield* findForeign(folder, data, defaults);
  for (const file of foreign) {
    const message = "It has none of the keys of the default file, so it is not embedded.";
    const hint =
      'A load that names it still reads it from disk. If it is no config, list it under "exclude" in confold.json.';
    issues.push(warning("foreign-file", message, { file, hint }));
  }

  const layers = data.filter((file) => !foreign.includes(file));
  const stems = layers.map(stemOf).filter((stem) => stem !== "default" && stem !== MAPPING);
  const environments = [...new Set([...ALWAYS_CHECKED, ...stems])].sort();
  const variableMaps = yield* readAll(folder, filesOf(MAPPING, data));
  const mappings = new Map<string, MappedVariable[]>();
  for (const { file, root } of variableMaps.flatMap((document) => document.layers))
    mappings.set(file, readMapping(root, file, issues));
  throwErrors(issues);
  return {
    environments: environments.map((name) => [name, [...defaults, ...filesOf(name, layers)]]),
    variableMaps,
    mappings,
  };
}
