// Finds the packages of the npm, pnpm, Yarn or Bun workspace that a package belongs to.

import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { parse as parseYaml } from "yaml";
import { configError, isList, own } from "../../runtime/core/internal.js";
import { upwardsFrom } from "../../runtime/disk/paths.js";

export interface Package {
  /** Its folder, as an absolute path. */
  root: string;
  name: unknown;
  scripts: string[];
}

/**
 * The data in a package.json or pnpm-workspace.yaml. Undefined if there is no such file, or if it
 * lacks the word `wanted`: a broken package.json somewhere above the app is no workspace's.
 */
function readData(file: string, wanted = ""): unknown {
  if (!existsSync(file)) return undefined;
  try {
    const text = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    if (!text.includes(wanted)) return undefined;
    return file.endsWith(".json") ? JSON.parse(text) : parseYaml(text);
  } catch {
    const hint = "Mend it, since the workspace's packages may use the config too.";
    throw configError("unreadable-file", "This file cannot be read.", { source: file, hint });
  }
}

/** The globs of the packages, if `folder` is the root of a workspace. */
function globsIn(folder: string): string[] {
  const workspaces = own(readData(path.join(folder, "package.json"), "workspaces"), "workspaces");
  const forPnpm = own(readData(path.join(folder, "pnpm-workspace.yaml")), "packages");
  const globs = [forPnpm, workspaces, own(workspaces, "packages")].find(isList) ?? [];
  return globs.map(String);
}

function readPackage(root: string): Package {
  const manifest = readData(path.join(root, "package.json"));
  const scripts = Object.values(own(manifest, "scripts") ?? {}).map(String);
  return { root, name: own(manifest, "name"), scripts };
}

/**
 * The packages of the workspace that holds the package at `root`. The first is the workspace's own
 * root. There are none if it is in no workspace.
 */
export function workspaceOf(root: string): Package[] {
  for (const folder of upwardsFrom(root)) {
    const globs = globsIn(folder).map((glob) => `${glob.replace(/\/$/, "")}/package.json`);
    if (!globs.length) continue;
    const manifests = fastGlob.sync(globs, { cwd: folder, ignore: ["**/node_modules/**"] }).sort();
    const roots = new Set([folder, ...manifests.map((file) => path.resolve(folder, file, ".."))]);
    if (roots.has(root)) return [...roots].map(readPackage);
  }
  return [];
}

/** The package that a file belongs to: the nearest one above it. */
export function packageOf(packages: readonly Package[], file: string): Package | undefined {
  const folders = upwardsFrom(path.resolve(file));
  return folders.flatMap((folder) => packages.find(({ root }) => root === folder) ?? [])[0];
}
