import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** Makes a folder a git repository, with all but its installed packages in one commit. */
export function commitAll(root: string) {
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: root,
      stdio: "pipe",
    });
  git("init");
  git("add", "--", ".", ":!*node_modules/*");
  git("commit", "--no-gpg-sign", "-m", "base");
}

/** Links a package into a `node_modules`, as a package manager does. Both paths start at `root`. */
export function linkPackage(root: string, link: string, target: string) {
  fs.rmSync(path.join(root, link), { force: true });
  fs.mkdirSync(path.dirname(path.join(root, link)), { recursive: true });
  fs.symlinkSync(path.join(root, target), path.join(root, link), "junction");
}
