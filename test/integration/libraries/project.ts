import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { packInto } from "../../support/pack.js";
import { installPackages } from "../../support/private-packages.js";
import { ROOT, writeFiles, type Files } from "../../support/sandbox.js";

const HERE = path.join(ROOT, "test/integration/libraries");

/** A file of one of this folder's own packages. */
export const installed = (file: string) => path.join(HERE, "node_modules", file);

/**
 * Installs the packed package for the tests of one file, and gives a function that makes a CommonJS
 * app. An app finds confold in the folder above it, and this folder's packages above that.
 */
export function useProjects() {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "confold-libraries-")));
  const workspace = path.join(top, "workspace");
  beforeAll(() => {
    installPackages(HERE);
    writeFiles(workspace, { "package.json": "{}" });
    const args = ["install", "--no-audit", "--no-fund", packInto(top)];
    execFileSync("npm", args, { cwd: workspace, stdio: "pipe" });
    fs.symlinkSync(path.join(HERE, "node_modules"), path.join(top, "node_modules"), "junction");
  });
  afterAll(() => fs.rmSync(top, { recursive: true, force: true }));

  return (files: Files) => {
    const root = fs.mkdtempSync(path.join(workspace, "app-"));
    writeFiles(root, { "package.json": "{}", ...files });
    const confold = path.join(workspace, "node_modules/confold");
    /** Runs Node, which must succeed, and gives all that it printed. */
    const node = (...args: string[]) => {
      const env = { PATH: process.env["PATH"], HOME: root, TMPDIR: top, NO_COLOR: "1" };
      const run = spawnSync(process.execPath, args, { cwd: root, env, encoding: "utf8" });
      expect(run.status, run.stdout + run.stderr).toBe(0);
      return run.stdout + run.stderr;
    };
    node(path.join(confold, "dist/src/cli/bin.js"), "generate");
    return { root, confold, node };
  };
}
