// Finds the other config folders of a workspace, which may import the same layers as this one.

import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { configError, isError } from "../../runtime/core/internal.js";
import { isFolder } from "../../runtime/disk/disk-reader.js";
import { appRoot } from "../../runtime/disk/upwards.js";
import { filesIn } from "../usage/source-files.js";
import { packageOf, workspaceOf, type Package } from "./packages.js";

export interface OtherFolder {
  dir: string;
  /** Whether its chains read the file at an absolute path. */
  reads(file: string): boolean;
  /** It throws if the folder has errors. */
  model(): RedactedModel;
}

/** The folder in `confold generate settings` or `confold check --dir "my settings"`. */
const FOLDER_IN_SCRIPT = /\bconfold \w+ (?:[^&|;]*?--dir[ =])?(?:"([^"]+)"|'([^']+)'|([^\s-]\S*))/g;

/** The folders that are plainly config folders, or have the default name. */
function candidatesIn(packages: readonly Package[]): string[] {
  const [workspace] = packages;
  const settings = workspace ? filesIn(workspace.root, `**/${SETTINGS_FILE}`) : [];
  const named = packages.flatMap(({ root, scripts }) => {
    const matches = scripts.flatMap((script) => [...script.matchAll(FOLDER_IN_SCRIPT)]);
    const folders = matches.map(([, double, single, bare]) => double ?? single ?? bare ?? "");
    return ["config", ...folders].map((folder) => path.resolve(root, folder));
  });
  return [...settings.map((file) => path.resolve(file, "..")), ...named];
}

async function openFolder(dir: string): Promise<OtherFolder & { isSound: boolean }> {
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
  // The imports of a file that cannot be parsed are unknown, so its text has to tell.
  const mayName = (file: string): boolean =>
    [...files].some(
      (own) =>
        existsSync(own) &&
        !isFolder(own) &&
        readFileSync(own, "utf8").includes(`/${path.basename(file)}`),
    );
  const reads = (file: string): boolean => files.has(file) || (!model && mayName(file));
  return { dir, reads, isSound, model: modelOrThrow };
}

/** Every other config folder of the workspace that holds this one. */
export async function otherFolders(model: RedactedModel): Promise<OtherFolder[]> {
  const packages = workspaceOf(appRoot(model.dir));
  // The shared layers may make a config folder by themselves, with files that no service imports yet.
  const ofImports = model.files
    .filter((file) => file.startsWith("../") && !file.includes("/node_modules/"))
    .map((file) => path.resolve(model.dir, file, ".."))
    .filter((dir) => packageOf(packages, dir));
  const folders: OtherFolder[] = [];
  for (const dir of new Set([...candidatesIn(packages).filter(isFolder), ...ofImports])) {
    if (dir === model.dir) continue;
    const folder = await openFolder(dir);
    // Layers that only work as part of another chain are no folder of their own.
    const isFragments = ofImports.includes(dir) && !existsSync(path.join(dir, SETTINGS_FILE));
    if (folder.isSound || !isFragments) folders.push(folder);
  }
  return folders;
}
