import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { analyze, type Analysis } from "../../generator/model/analyze.js";
import { MAX_BYTES } from "../../runtime/core/internal.js";
import { usageError } from "../cli/command.js";

/** Undefined if git fails. */
function git(cwd: string, args: string[], input?: string): Buffer | undefined {
  const { status, stdout } = spawnSync("git", args, {
    cwd,
    maxBuffer: 4 * MAX_BYTES,
    ...(input && { input }),
  });
  return status === 0 ? stdout : undefined;
}

/** Analyzes the config folder as it was at a git revision. Undefined if it did not exist then. */
export async function analyzeRevision(
  dir: string,
  revision: string,
): Promise<Analysis | undefined> {
  const top = git(dir, ["rev-parse", "--show-toplevel"])?.toString().trim();
  if (!top)
    throw usageError(
      "The config folder is not in a git repository, or git is not installed.",
      "Compare two environments instead.",
    );
  const commit = git(top, ["rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`])
    ?.toString()
    .trim();
  if (!commit)
    throw usageError(`git knows no revision ${revision}.`, "In a shallow clone, fetch it first.");
  const prefix =
    path.relative(realpathSync(top), realpathSync(dir)).replaceAll(path.sep, "/") || ".";
  const listed = git(top, [
    "--literal-pathspecs",
    "ls-tree",
    "-r",
    "-z",
    "--name-only",
    commit,
    "--",
    prefix,
  ]);
  const files = listed?.toString().split("\0").filter(Boolean) ?? [];
  if (!files.length) return undefined;

  const copy = mkdtempSync(path.join(tmpdir(), "confold-base-"));
  const write = (file: string, content: Uint8Array | string): void => {
    if (file.split("/").includes("..")) return;
    mkdirSync(path.dirname(path.join(copy, file)), { recursive: true });
    writeFileSync(path.join(copy, file), content);
  };
  // Discovery needs every name, but only the files that it opens are fetched, from outside the folder too.
  const onFile = (name: string): void => {
    const file = path.posix.join(prefix, name);
    const reply =
      git(top, ["cat-file", "--batch", "--follow-symlinks"], `${commit}:${file}\n`) ?? Buffer.of();
    const start = reply.indexOf("\n") + 1;
    if (/^\w+ blob /.test(reply.subarray(0, start).toString()))
      write(file, reply.subarray(start, -1));
    else if (files.includes(file) && existsSync(path.join(copy, file)))
      rmSync(path.join(copy, file));
  };
  try {
    for (const file of files) write(file, "");
    return await analyze({ dir: path.join(copy, prefix), onFile, strict: false });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
