// The one place that writes users' files. A reader sees a file's old content or its new one, never
// a part, and a file keeps its mode, its owner and any symlink that leads to it.
import type { Stats } from "node:fs";
import * as fs from "node:fs/promises";
import path from "node:path";
import { configError } from "../core/internal.js";
import { errorCode } from "./read.js";
import { removeAbandoned, tempName } from "./temp-files.js";

type Content = string | Uint8Array;

export interface FileWrite {
  file: string;
  /** What issues call the file; its path by default. */
  name?: string;
  /** Undefined removes the file. */
  content: Content | undefined;
  /** For a new file that replaces another, the one whose mode and owner it takes. */
  modeOf?: string;
  /** True if a new file is for its owner alone, since it holds a secret. */
  isPrivate?: boolean;
  /**
   * For an edit of a user's own file, the bytes that the edit started from. The write is refused
   * if the file holds something else by now, or is read-only.
   */
  editedFrom?: Uint8Array;
}

/** A write whose content is complete on disk, under a temporary name beside its target. */
interface StagedWrite {
  name: string;
  target: string;
  /** Undefined if the target is to be removed. */
  temp: string | undefined;
  /** What the target was, to put it back. Undefined if the file is new. */
  previous: { stats: Stats; content: Uint8Array | undefined } | undefined;
}

/** The error for a system call that failed during a write. Any other error passes through. */
export function writeFailure(file: string, thrown: unknown): unknown {
  const code = errorCode(thrown);
  if (!code) return thrown;
  const message = `It cannot be written (${code}), and nothing was changed.`;
  const hint = "Check that you may write to it and to its folder, and that the disk has room.";
  return configError("write-failed", message, { file, hint });
}

/** Follows symlinks, so that a rename replaces the file that a link leads to and not the link. */
export function realTarget(file: string): Promise<string> {
  return fs.realpath(file).catch(() => path.resolve(file));
}

/** Writes `content` to a new hidden file in `folder`, with the mode and owner in `like`. */
async function writeTemp(
  folder: string,
  content: Content,
  like?: Stats,
  isPrivate = false,
): Promise<string> {
  await fs.mkdir(folder, { recursive: true });
  await removeAbandoned(folder);
  const temp = path.join(folder, tempName());
  // The file is private until it has its final mode, since it may hold secrets.
  const handle = await fs.open(temp, "wx", like || isPrivate ? 0o600 : undefined);
  try {
    await handle.writeFile(content);
    // Only root may give a file away, so for anyone else this may fail.
    if (like) await handle.chown(like.uid, like.gid).catch(() => undefined);
    if (like) await handle.chmod(like.mode);
    await handle.sync();
    return temp;
  } catch (thrown) {
    await fs.rm(temp, { force: true });
    throw thrown;
  } finally {
    await handle.close();
  }
}

/**
 * Makes a new name in `folder` outlast a power cut. Windows cannot open a folder, and skips this.
 */
async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

async function stage(write: FileWrite): Promise<StagedWrite> {
  const { file, name = file, content, editedFrom, modeOf } = write;
  try {
    // Of a symlink, the link is removed, and not what it leads to.
    const target = content === undefined ? path.resolve(file) : await realTarget(file);
    const stats = await fs.stat(target).catch(() => undefined);
    // A file that may not be read can still be replaced, though not put back.
    const oldContent = (): Promise<Buffer | undefined> =>
      fs.readFile(target).catch(() => undefined);
    const previous = stats?.isFile() ? { stats, content: await oldContent() } : undefined;
    if (editedFrom) {
      // A rename would replace even a file that is read-only.
      await fs.access(target, fs.constants.W_OK);
      const details = { file: name, hint: "Nothing was changed. Try again." };
      if (!previous?.content?.equals(editedFrom))
        throw configError("write-failed", "Something else edited it meanwhile.", details);
    }
    if (content === undefined) return { name, target, temp: undefined, previous };
    const like = modeOf === undefined ? previous?.stats : await fs.stat(modeOf);
    const temp = await writeTemp(path.dirname(target), content, like, write.isPrivate);
    return { name, target, temp, previous };
  } catch (thrown) {
    throw writeFailure(name, thrown);
  }
}

async function putBack({ name, target, previous }: StagedWrite): Promise<void> {
  const failure = (code: string | undefined): Error => {
    const message = `A later step failed, and this file cannot be put back (${String(code)}).`;
    return configError("write-failed", message, { file: name, hint: "Restore it by hand." });
  };
  if (previous && !previous.content) throw failure("it could not be read");
  try {
    if (previous?.content) {
      const temp = await writeTemp(path.dirname(target), previous.content, previous.stats);
      await fs.rename(temp, target);
    } else await fs.rm(target, { force: true });
  } catch (thrown) {
    throw failure(errorCode(thrown));
  }
}

/**
 * Creates, replaces or removes the files, and then runs `finish`. It is all or nothing: every new content
 * is on disk before the first file is replaced, and after any failure the files are as they were.
 */
export async function writeFiles(
  writes: readonly FileWrite[],
  finish?: () => Promise<unknown>,
): Promise<void> {
  const staged: StagedWrite[] = [];
  const replaced: StagedWrite[] = [];
  try {
    for (const write of writes) staged.push(await stage(write));
    for (const write of staged) {
      const { temp, target } = write;
      await (temp ? fs.rename(temp, target) : fs.rm(target)).catch((thrown: unknown) => {
        throw writeFailure(write.name, thrown);
      });
      replaced.push(write);
      await syncFolder(path.dirname(write.target));
    }
    await finish?.();
  } catch (thrown) {
    for (const { temp } of staged) if (temp) await fs.rm(temp, { force: true });
    for (const write of replaced) await putBack(write);
    throw thrown;
  }
}

/**
 * Creates a file under the first name from `nextName` that is free, and returns that name.
 * Several processes may compete: a hard link, unlike a rename, fails if its name is taken.
 */
export async function createFile(
  nextName: () => string | Promise<string>,
  content: Content,
): Promise<string> {
  for (;;) {
    const file = await nextName();
    const temp = await writeTemp(path.dirname(file), content);
    try {
      await fs.link(temp, file);
      await syncFolder(path.dirname(file));
      return file;
    } catch (thrown) {
      if (errorCode(thrown) !== "EEXIST") throw thrown;
    } finally {
      await fs.rm(temp, { force: true });
    }
  }
}
