// Decides which files of the folder could be layers, and warns of those that are left out.

import { warning, type Issue } from "../../runtime/core/internal.js";
import { isConfigFile } from "../../runtime/formats/parse.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import { isGenericName, OTHER_TOOLS_FILE } from "../../runtime/layers/file-names.js";
import type { Chain } from "./discover.js";
import type { Folder } from "./folder.js";
import { isBase, isCommonEnvironmentName, isTopLevel, isVariableMap, stemOf } from "./names.js";
import { SETTINGS_FILE } from "./settings.js";

/** Code, and formats that node-config reads but confold does not. */
const UNSUPPORTED_EXTENSION = /\.([cm]?[jt]s|coffee|iced|cson|hjson|xml)$/i;

/** The files that could be layers. */
export function configFiles(folder: Folder): string[] {
  return folder.files.filter(
    (file) =>
      file !== SETTINGS_FILE && !OTHER_TOOLS_FILE.test(file) && isConfigFile(file, folder.formats),
  );
}

/** Warns of files that look like layers but are not read, so that none is skipped in silence. */
export function reportUnread(folder: Folder, used: ReadonlySet<string>): Issue[] {
  const usedStems = new Set([...used].map(stemOf));
  const isNamedLikeLayer = (file: string): boolean => {
    const stem = stemOf(file);
    // `config.js` or `index.js` beside a layer of the same name is most likely the app's loader.
    const isTwinOfLayer = usedStems.has(stem) && stem !== "config" && stem !== "index";
    const hasLayerRole = isBase(file) || isVariableMap(file) || isPrivateFile(file);
    return isCommonEnvironmentName(stem) || hasLayerRole || isTwinOfLayer;
  };
  const issues: Issue[] = [];
  if (folder.hasStraySettings()) {
    const details = { file: `../${SETTINGS_FILE}`, hint: "Move them into the config folder." };
    issues.push(warning("file-not-read", "These settings are not read.", details));
  }
  for (const file of folder.files.filter(isTopLevel)) {
    if (used.has(file) || !UNSUPPORTED_EXTENSION.test(file) || !isNamedLikeLayer(file)) continue;
    const message = "This file is not read: confold runs no code, and does not know its format.";
    const hint =
      'Move its values to YAML, TOML or JSON, or list it under "exclude" in confold.json.';
    issues.push(warning("file-not-read", message, { file, hint }));
  }
  return issues;
}

/** Says what applies a private file at load, or else why nothing does. */
function privateFileHint(file: string, chains: readonly Chain[]): string {
  if (/(^|\/)\.env/.test(file)) return "dotenv() from confold/node applies it at load.";
  const stems = chains.flatMap(({ name }) => [`local-${name}`, `${name}.local`]);
  const isLone = chains.length === 1 && chains.every(({ name }) => isGenericName(name));
  if (isLone || chains.some(({ name, local }) => local && name.toLowerCase() !== "test"))
    stems.push("local");
  const toEmbed =
    'To embed it, list all environments with their files under "environments" in confold.json.';
  if (!isTopLevel(file) || !stems.includes(stemOf(file)))
    return `files() does not apply it either. For that, put it at the top of the folder, and name it ${stems.filter((stem) => !stem.endsWith(".local")).join(" or ")}. ${toEmbed}`;
  const when =
    isLone && stemOf(file) === "local"
      ? ", unless it has an entry or NODE_ENV names something other than development"
      : "";
  return `files() from confold/node applies it at load${when}. ${toEmbed}`;
}

/** Warns of the private files that no chain names, since they are left out. */
export function reportPrivate(
  folder: Folder,
  used: ReadonlySet<string>,
  chains: readonly Chain[],
): Issue[] {
  const message = "This is a private file, so it is left out of the generated code.";
  return configFiles(folder)
    .filter((file) => isPrivateFile(file) && !used.has(file))
    .map((file) => warning("private-file", message, { file, hint: privateFileHint(file, chains) }));
}
