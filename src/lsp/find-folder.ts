import { readdirSync } from "node:fs";
import path from "node:path";
import { isBase, isCommonEnvironmentName, stemOf } from "../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { upwardsFrom } from "../../runtime/disk/paths.js";
import { isConfigFile } from "../../runtime/formats/parse.js";
import { IMPORTS } from "../../runtime/layers/document.js";

const HAS_IMPORTS = new RegExp(`(^|[{,])\\s*["']?${IMPORTS}["']?\\s*[:=]`, "m");

function namesIn(dir: string): string[] {
  try {
    return readdirSync(dir);
  } catch {
    return [];
  }
}

/**
 * The config folders that hold a file. Editors send every YAML, TOML and JSON file, and most belong
 * to other tools, so a folder must show that it is confold's.
 */
export function foldersHolding(
  file: string,
  listed: readonly string[],
  textOf: (file: string) => string,
): string[] {
  const above = upwardsFrom(path.dirname(file));
  const isDeclared = (dir: string): boolean =>
    listed.includes(dir) || namesIn(dir).includes(SETTINGS_FILE);
  const looksLikeConfigFolder = (dir: string): boolean => {
    const names = namesIn(dir);
    const files = names.filter((name) => isConfigFile(name));
    const environmentFiles = files.filter((name) => isCommonEnvironmentName(stemOf(name)));
    // Two signs are needed, since other tools' folders may show any one of them.
    const signs = [
      environmentFiles.length > 0,
      files.some(isBase),
      names.some((name) => /^config\.gen\.m?[jt]s$/.test(name)),
    ];
    return (
      signs.filter(Boolean).length > 1 ||
      environmentFiles.some((name) => HAS_IMPORTS.test(textOf(path.join(dir, name))))
    );
  };
  const found = above.filter((dir) => isDeclared(dir) || looksLikeConfigFolder(dir));
  if (found.length) return found;
  // A file with `pp_imports` is confold's, whatever its folder looks like.
  return HAS_IMPORTS.test(textOf(file)) ? [path.dirname(file)] : [];
}
