// Finds the other config folders of a workspace, which may import the same layers as this one.

import { readFileSync } from "node:fs";
import path from "node:path";
import { DEFAULT_SETTINGS, SETTINGS_FILE } from "../../generator/discover/settings.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { filesBelow } from "../../generator/output/fingerprints.js";
import { configError, isError, once } from "../../runtime/core/internal.js";
import { isFolder } from "../../runtime/disk/disk-reader.js";
import { appRoot } from "../../runtime/disk/paths.js";
import { isConfigFile } from "../../runtime/formats/parse.js";
import { filesIn } from "../usage/source-files.js";
import { packageOf, workspaceOf } from "./packages.js";
import { runsInScripts, scriptedOut } from "./scripts.js";

export interface OtherFolder {
  dir: string;
  /** The `--out` that its package's scripts give. */
  out: string | undefined;
  /** Whether its chains read the file at an absolute path. */
  reads(file: string): boolean;
  /** It throws if the folder has errors. */
  model(): RedactedModel;
}

async function openFolder(
  dir: string,
  out: string | undefined,
): Promise<OtherFolder & { isSound: boolean }> {
  const files = new Set<string>();
  const onFile = (name: string): unknown => files.add(path.resolve(dir, name));
  const { model, issues } = await analyze({ dir, onFile, strict: false, pedantic: false });
  const isSound = !!model && !issues.some(isError);
  const modelOrThrow = (): RedactedModel => {
    if (isSound) return model;
    const shown = path.relative(".", dir) || ".";
    const hint = `Mend what this reports, and try again: confold check --dir ${shown}`;
    throw configError("invalid-setting", `${shown} shares these layers, and has errors.`, { hint });
  };
  // The imports of a folder that cannot be read are unknown, so its text has to tell.
  const texts = once(() =>
    filesBelow(dir)
      .filter((own) => isConfigFile(own))
      .map((own) => readFileSync(own, "utf8")),
  );
  const mayName = (file: string): boolean =>
    texts().some((text) => text.includes(`/${path.basename(file)}`));
  const reads = (file: string): boolean => files.has(file) || (!model && mayName(file));
  return { dir, out, reads, isSound, model: modelOrThrow };
}

/**
 * Every other config folder of the workspace that holds this one: those with settings or the default
 * name, those that a script names, those with the default output, and those that this one imports from.
 */
export async function otherFolders(model: RedactedModel): Promise<OtherFolder[]> {
  const packages = workspaceOf(appRoot(model.dir));
  const [workspace] = packages;
  if (!workspace) return [];
  const runs = packages.flatMap(({ root, scripts }) => runsInScripts(root, scripts));
  const withSettings = filesIn(workspace.root, `**/${SETTINGS_FILE}`).map((file) =>
    path.resolve(file, ".."),
  );
  const named = [
    ...packages.map(({ root }) => path.join(root, "config")),
    ...runs.map(({ dir }) => dir),
  ];
  // The shared layers may make a config folder by themselves, with files that no service imports yet.
  const ofImports = model.files
    .filter((file) => file.startsWith("../") && !file.includes("/node_modules/"))
    .map((file) => path.resolve(model.dir, file, ".."))
    .filter((dir) => packageOf(packages, dir));
  // Such a file may also be the output of a folder elsewhere, so this is only a guess.
  const guessed = filesIn(workspace.root, `**/${DEFAULT_SETTINGS.out}`)
    .map((file) => path.resolve(file, ".."))
    .filter((dir) => !withSettings.includes(dir) && !named.includes(dir));
  const folders: OtherFolder[] = [];
  for (const dir of new Set([...withSettings, ...named, ...guessed, ...ofImports])) {
    if (dir === model.dir || !isFolder(dir)) continue;
    const folder = await openFolder(dir, scriptedOut(runs, dir));
    if (guessed.includes(dir) && !folder.isSound) continue;
    // Layers that only work in their importer's chain or layout are no folder of their own.
    const areFragments = ofImports.includes(dir) && !withSettings.includes(dir);
    const standsAlone = folder.isSound && model.settings.layout !== "sections";
    if (standsAlone || !areFragments) folders.push(folder);
  }
  return folders;
}
