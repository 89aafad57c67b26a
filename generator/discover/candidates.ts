import { warning, type Issue } from "../../runtime/core/internal.js";
import { isConfigFile } from "../../runtime/formats/parse.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import type { Folder } from "./folder.js";
import { isBase, isTopLevel, isUsualName, isVariableMap, stemOf } from "./names.js";
import { SETTINGS_FILE } from "./settings.js";

/** Other tools' files, which may share the folder. */
const FOREIGN =
  /(^|\/)(\.(?!env)[^/]*|package(-lock)?\.json|pnpm-[^/]*\.yaml|[jt]sconfig[^/]*\.json|([^/]*\.)?schema\.json)$/;
const UNREADABLE = /\.([cm]?[jt]s|coffee|iced|cson|hjson|xml)$/i;

/** The files that could be layers. */
export function configFiles(folder: Folder): string[] {
  return folder.files.filter(
    (file) => file !== SETTINGS_FILE && !FOREIGN.test(file) && isConfigFile(file, folder.formats),
  );
}

/** Says which files look like layers but are not read, so that none is passed over in silence. */
export function reportUnread(folder: Folder, used: ReadonlySet<string>): Issue[] {
  const stems = new Set([...used].map(stemOf));
  const isLayer = (file: string): boolean => {
    const stem = stemOf(file);
    if (isUsualName(stem) || isBase(file) || isVariableMap(file) || isPrivateFile(file))
      return true;
    return stems.has(stem) && !/^(config|index)$/.test(stem);
  };
  const code = folder.files.filter(
    (file) => isTopLevel(file) && UNREADABLE.test(file) && !used.has(file) && isLayer(file),
  );
  const hidden = configFiles(folder).filter((file) => isPrivateFile(file) && !used.has(file));
  const stray = warning("file-not-read", "These settings are not read.", {
    file: `../${SETTINGS_FILE}`,
    hint: "Move them into the config folder.",
  });
  return [
    ...(folder.hasStraySettings() ? [stray] : []),
    ...code.map((file) =>
      warning(
        "file-not-read",
        "This file is not read: confold runs no code, and does not know its format.",
        {
          file,
          hint: 'Move its values to YAML, TOML or JSON, or list it under "exclude" in confold.json.',
        },
      ),
    ),
    ...hidden.map((file) =>
      warning("private-file", "This is a private file, so it is left out of the generated code.", {
        file,
        hint: /(^|\/)\.env/.test(file)
          ? "dotenv() from confold/node applies it at load."
          : 'files() from confold/node applies it at load. To embed it, list all environments with their files under "environments" in confold.json.',
      }),
    ),
  ];
}
