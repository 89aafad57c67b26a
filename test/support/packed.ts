import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll } from "vitest";
import { packInto } from "./pack.js";
import { installPackages } from "./private-packages.js";
import { writeFiles } from "./sandbox.js";

/** A copy made of hard links where it can be. Turbopack follows no symlink out of its root. */
function linkTree(from: string, to: string) {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else {
      try {
        fs.linkSync(source, target);
      } catch {
        fs.copyFileSync(source, target);
      }
    }
  }
}

/**
 * Installs the packed package for the tests of one file. A project in `workspace` finds confold
 * there, and in `top`, above that, the packages of the lock file in `here`.
 */
export function usePackedPackage(here: string, modules: "linked" | "copied") {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "confold-packed-")));
  const workspace = path.join(top, "workspace");
  const packed = { top, workspace, tarball: "" };
  beforeAll(() => {
    installPackages(here);
    packed.tarball = packInto(top);
    writeFiles(workspace, { "package.json": "{}" });
    const args = ["install", "--no-audit", "--no-fund", "--no-package-lock", packed.tarball];
    execFileSync("npm", args, { cwd: workspace, stdio: "pipe" });
    const [from, to] = [path.join(here, "node_modules"), path.join(top, "node_modules")];
    if (modules === "linked") fs.symlinkSync(from, to, "junction");
    else linkTree(from, to);
    // Next.js takes the folder of the lock file for the root.
    writeFiles(top, { "package.json": "{}", "package-lock.json": "{}" });
  });
  afterAll(() => fs.rmSync(top, { recursive: true, force: true }));
  return packed;
}
