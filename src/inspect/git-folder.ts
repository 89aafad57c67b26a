import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { analyze, type Analysis } from "../../generator/model/analyze.js";
import { configError } from "../../runtime/core/internal.js";
import { isFolder } from "../../runtime/disk/disk-reader.js";
import { forwardSlashes, isInside } from "../../runtime/disk/paths.js";
import { readBytes } from "../../runtime/disk/read.js";
import { splitAtPackage } from "../../runtime/layers/package-files.js";
import { git } from "../git.js";

// Reads the config folder as it was at a git revision, for `confold diff --base`. The old files are
// copied to a temporary folder, so the work tree is never touched.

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

interface TreeEntry {
  name: string;
  isFolder: boolean;
  isLink: boolean;
}

/** The entries that `git ls-tree` gives for these arguments. */
function listTree(root: string, args: string[]): TreeEntry[] {
  const listing = git(root, ["--literal-pathspecs", "ls-tree", "-z", ...args])?.toString() ?? "";
  // Each is "MODE TYPE HASH", a tab and the name.
  return listing
    .split("\0")
    .filter(Boolean)
    .map((line) => ({
      name: line.slice(line.indexOf("\t") + 1),
      isFolder: line.startsWith("040000"),
      isLink: line.startsWith("120000"),
    }));
}

/** The entries of a folder in a commit, which may lie behind a symlink. Undefined if there is none. */
function listFolder(root: string, commit: string, folder: string): TreeEntry[] | undefined {
  const request = `${commit}:${folder === "." ? "" : folder}\n`;
  const reply = git(root, ["cat-file", "--batch-check", "--follow-symlinks"], request)?.toString();
  const hash = /^(\w+) tree /.exec(reply ?? "")?.[1];
  return hash === undefined ? undefined : listTree(root, [hash]);
}

/** A temporary copy of a commit, whose files are fetched one by one as they are needed. */
class RevisionCopy {
  readonly dir = realpathSync(mkdtempSync(path.join(tmpdir(), "confold-base-")));
  private readonly root: string;
  private readonly commit: string;

  constructor(root: string, commit: string) {
    this.root = root;
    this.commit = commit;
  }

  write(file: string, content: Uint8Array | string): void {
    mkdirSync(path.dirname(path.join(this.dir, file)), { recursive: true });
    writeFileSync(path.join(this.dir, file), content);
  }

  /** Gives the copy a name that the commit has. A file stays empty until it is fetched. */
  add({ name, isFolder, isLink }: TreeEntry): void {
    const place = path.join(this.dir, name);
    if (name.split("/").includes("..") || existsSync(place)) return;
    if (isFolder || (isLink && listFolder(this.root, this.commit, name)))
      mkdirSync(place, { recursive: true });
    else if (!isLink || !this.addLink(name)) this.write(name, "");
  }

  /** Copies a symlink to a file, since an import may have to be looked for beside its target. */
  private addLink(name: string): boolean {
    const text = git(this.root, ["cat-file", "blob", `${this.commit}:${name}`])?.toString() ?? "/";
    const target = path.posix.join(path.posix.dirname(name), text);
    // The link is made absolute, so that no chain of links can lead out of the copy.
    if (path.isAbsolute(text) || target.split("/").includes("..")) return false;
    try {
      if (!existsSync(path.join(this.dir, target))) this.write(target, "");
      mkdirSync(path.dirname(path.join(this.dir, name)), { recursive: true });
      symlinkSync(path.join(this.dir, target), path.join(this.dir, name));
      return true;
    } catch {
      // Windows lets few users make a symlink.
      return false;
    }
  }

  /** Gives the copy the names in a folder that a glob lists. An installed package's are as they are now. */
  fetchFolder(folder: string): void {
    if (folder.split("/").includes("..")) return;
    const target = this.followPackageLink(folder).replace(/\/$/, "");
    const installed = path.join(this.root, target);
    const isInstalled = target.split("/").includes("node_modules") && isFolder(installed);
    const toEntry = (name: string): TreeEntry => ({
      name,
      isFolder: isFolder(path.join(installed, name)),
      isLink: false,
    });
    const entries =
      listFolder(this.root, this.commit, target) ??
      (isInstalled ? readdirSync(installed).map(toEntry) : []);
    for (const entry of entries) this.add({ ...entry, name: path.posix.join(target, entry.name) });
  }

  /**
   * Makes `file` what it was in the commit. A workspace's package is read from the commit too. git
   * does not know an installed one, so that is read as it is now.
   */
  fetch(file: string): void {
    // Nothing may be written outside the copy.
    if (file.split("/").includes("..")) return;
    const target = this.followPackageLink(file);
    const installed = path.join(this.root, target);
    const isInstalled = target.split("/").includes("node_modules") && existsSync(installed);
    const content =
      readBlob(this.root, this.commit, target) ??
      (isInstalled ? readBytes(installed, target) : undefined);
    if (content) this.write(target, content);
    else if (!isFolder(path.join(this.dir, target)))
      rmSync(path.join(this.dir, target), { force: true });
  }

  /**
   * Where `file` really is, if it lies in a linked package. The copy gets the same link, so that
   * the package's own imports are looked for from its real place.
   */
  private followPackageLink(file: string): string {
    const { folder: link, rest = "" } = splitAtPackage(file) ?? {};
    if (!link || !existsSync(path.join(this.root, link))) return file;
    const target = realpathSync(path.join(this.root, link));
    const real = forwardSlashes(path.relative(this.root, target));
    if (!isInside(target, this.root) || real === link) return file;
    const [from, to] = [path.join(this.dir, link), path.join(this.dir, real)];
    for (const folder of [path.dirname(from), to]) mkdirSync(folder, { recursive: true });
    if (!existsSync(from)) symlinkSync(to, from, "junction");
    return path.posix.join(real, `.${rest}`);
  }
}

/** Analyzes the config folder at a revision. If it did not exist, the analysis is empty. */
export async function analyzeRevision(dir: string, revision: string): Promise<Analysis> {
  const { root, commit } = findCommit(dir, revision);
  const folder = forwardSlashes(path.relative(realpathSync(root), realpathSync(dir))) || ".";
  const files = listTree(root, ["-r", commit, "--", folder]);
  if (!files.length) return { issues: [] };

  const copy = new RevisionCopy(realpathSync(root), commit);
  // Discovery needs every file's name, so the copy starts as empty files. A file's content is
  // fetched just before it is read, which also brings in imports from outside the folder.
  const onFile = (name: string): void => {
    if (name.endsWith("/")) copy.fetchFolder(path.posix.join(folder, name));
    else copy.fetch(path.posix.join(folder, name));
  };
  try {
    for (const file of files) copy.add(file);
    const options = { onFile, strict: false, pedantic: false };
    return await analyze({ dir: path.join(copy.dir, folder), ...options });
  } finally {
    rmSync(copy.dir, { recursive: true, force: true });
  }
}
