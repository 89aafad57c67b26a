import { readdirSync } from "node:fs";
import path from "node:path";
import { isBase, isUsualName, stemOf } from "../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { upwardsFrom } from "../../generator/discover/upwards.js";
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
  const isMarked = (dir: string): boolean =>
    listed.includes(dir) || namesIn(dir).includes(SETTINGS_FILE);
  const looksLikeOne = (dir: string): boolean => {
    const names = namesIn(dir);
    const files = names.filter((name) => isConfigFile(name));
    const usual = files.filter((name) => isUsualName(stemOf(name)));
    // Any two will do: alone, each is found in other folders too.
    const signs = [
      usual.length > 0,
      files.some(isBase),
      names.some((name) => /^config\.gen\.m?[jt]s$/.test(name)),
    ];
    return (
      signs.filter(Boolean).length > 1 ||
      usual.some((name) => HAS_IMPORTS.test(textOf(path.join(dir, name))))
    );
  };
  const found = above.filter((dir) => isMarked(dir) || looksLikeOne(dir));
  return found.length || !HAS_IMPORTS.test(textOf(file)) ? found : above.slice(0, 1);
}
