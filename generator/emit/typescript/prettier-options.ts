// The project's prettier settings. It is apart from emit.ts so that the check for an unchanged
// folder can read them without loading ts-morph.

import { readFileSync } from "node:fs";
import path from "node:path";
import { clearConfigCache, resolveConfig, resolveConfigFile, type Options } from "prettier";

export async function prettierOptions(file: string): Promise<Options> {
  return (await resolveConfig(file, { editorconfig: true, useCache: false })) ?? {};
}

/** Whether the settings for `file` may come from code or a package, which can change unseen. */
export async function hasComputedOptions(file: string): Promise<boolean> {
  await clearConfigCache();
  const config = await resolveConfigFile(file);
  if (config === null) return false;
  const text = readFileSync(config, "utf8");
  const name = path.basename(config);
  if (name === "package.json")
    return typeof (JSON.parse(text.trim()) as { prettier: unknown }).prettier === "string";
  // Anything but a table of settings is the name of a module that holds them.
  return !/^\.prettierrc(\.(json5?|ya?ml|toml))?$/.test(name) || !/^\s*(\{|\w+(: | *=))/.test(text);
}
