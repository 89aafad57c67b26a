import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./sandbox.js";

/** Packs the built package into a folder, and gives the tarball's path. */
export function packInto(folder: string) {
  const args = ["pack", "--ignore-scripts", "--pack-destination", folder];
  execFileSync("npm", args, { cwd: ROOT, stdio: "pipe" });
  return path.join(folder, fs.readdirSync(folder).find((file) => file.endsWith(".tgz")) ?? "");
}
