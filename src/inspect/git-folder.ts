import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { forwardSlashes } from "../../generator/emit/path-text.js";
import { analyze, type Analysis } from "../../generator/model/analyze.js";
import { configError, MAX_BYTES } from "../../runtime/core/internal.js";

// Reads the config folder as it was at a git revision, for `confold diff --base`. The old files are
// copied to a temporary folder, so the work tree is never touched.

/** Runs git and returns its standard output, or undefined if it fails. */
function git(cwd: string, args: string[], input?: string): Buffer | undefined {
  const options = { cwd, maxBuffer: 4 * MAX_BYTES, ...(input && { input }) };
  const { status, stdout } = spawnSync("git", args, options);
  return status === 0 ? stdout : undefined;
}

/** The root of the repository that holds `dir`, and the commit that `revision` names. */
function findCommit(dir: string, revision: string): { root: string; commit: string } {
  const root = git(dir, ["rev-parse", "--show-toplevel"])?.toString().trim();
  if (!root) {
    const message = "The config folder is not in a git repository, or git is not installed.";
    throw configError("usage", message, { hint: "Compare two environments instead." });
  }
  const args = ["rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`];
  const commit = git(root, args)?.toString().trim();
  if (commit) return { root, commit };
  const hint = "In a shallow clone, fetch it first.";
  throw configError("usage", `git knows no revision ${revision}.`, { hint });
}

/** The content of a file in a commit. Undefined if there is none, as for a broken symlink. */
function readBlob(root: string, commit: string, file: string): Buffer | undefined {
  const reply = git(root, ["cat-file", "--batch", "--follow-symlinks"], `${commit}:${file}\n`);
  if (!reply) return undefined;
  // The reply is a line "HASH blob SIZE", the content, and a line break.
  const start = reply.indexOf("\n") + 1;
  return /^\w+ blob /.test(reply.toString("utf8", 0, start))
    ? reply.subarray(start, -1)
    : undefined;
}

/** Analyzes the config folder at a revision. If it did not exist, the analysis is empty. */
export async function analyzeRevision(dir: string, revision: string): Promise<Analysis> {
  const { root, commit } = findCommit(dir, revision);
  const folder = forwardSlashes(path.relative(realpathSync(root), realpathSync(dir))) || ".";
  const args = ["--literal-pathspecs", "ls-tree", "-r", "-z", "--name-only", commit, "--", folder];
  const files = git(root, args)?.toString().split("\0").filter(Boolean) ?? [];
  if (!files.length) return { issues: [] };

  const copy = mkdtempSync(path.join(tmpdir(), "confold-base-"));
  const write = (file: string, content: Uint8Array | string): void => {
    // Nothing may be written outside the copy.
    if (file.split("/").includes("..")) return;
    mkdirSync(path.dirname(path.join(copy, file)), { recursive: true });
    writeFileSync(path.join(copy, file), content);
  };
  // Discovery needs every file's name, so the copy starts as empty files. A file's content is
  // fetched just before it is read, which also brings in imports from outside the folder.
  const onFile = (name: string): void => {
    const file = path.posix.join(folder, name);
    const content = readBlob(root, commit, file);
    const copied = path.join(copy, file);
    if (content) write(file, content);
    else if (files.includes(file) && existsSync(copied)) rmSync(copied);
  };
  try {
    for (const file of files) write(file, "");
    return await analyze({ dir: path.join(copy, folder), onFile, strict: false, pedantic: false });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
