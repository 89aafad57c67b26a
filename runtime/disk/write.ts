import { createHash, randomUUID } from "node:crypto";
import { existsSync, readlinkSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import { ConfigError, configError } from "../core/internal.js";

const PID_NAMESPACE = "/proc/self/ns/pid";
const DRAFT = /^\.confold-(\w+)-(\d+)-[\w-]+\.tmp$/;
/** Another machine's process cannot be asked, so its work counts as abandoned by age. */
const ABANDONED_MS = 60_000;

/** Where a process id has meaning. The containers of a pod share a host name, but not their ids. */
function machine(): string {
  const namespace = existsSync(PID_NAMESPACE) ? readlinkSync(PID_NAMESPACE) : "";
  return createHash("sha256")
    .update(hostname() + namespace)
    .digest("hex")
    .slice(0, 8);
}

export function errorCode(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException).code;
}

/** A new hidden name that says which process owns it. */
export function draftName(): string {
  return `.confold-${machine()}-${process.pid}-${randomUUID()}.tmp`;
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return !process.kill(pid, 0);
  } catch (thrown) {
    return errorCode(thrown) === "ESRCH";
  }
}

/** Removes the drafts of processes that were killed. */
export async function sweepDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, owner, pid] = DRAFT.exec(name) ?? [];
    if (!owner) continue;
    const draft = path.join(folder, name);
    const stats = await stat(draft).catch(() => undefined);
    const isOld = !!stats && Date.now() - stats.mtimeMs > ABANDONED_MS;
    if (isOld || (owner === machine() && hasEnded(Number(pid))))
      await rm(draft, { recursive: true, force: true }).catch(() => undefined);
  }
}

export function writeFailure(file: string, thrown: unknown): ConfigError {
  if (thrown instanceof ConfigError) return thrown;
  const message = `It cannot be written (${errorCode(thrown) ?? "unknown error"}), and nothing was changed.`;
  const hint = "Check that you may write to it and to its folder, and that the disk has room.";
  return configError("write-failed", message, { file, hint });
}

/** The permissions and owner to keep. */
type Ownership = Record<"mode" | "uid" | "gid", number>;

async function writeDraft(draft: string, text: string, like: Ownership | undefined): Promise<void> {
  const handle = await open(draft, "wx", like && 0o600);
  try {
    await handle.writeFile(text);
    // Only root may give a file away.
    if (like) await handle.chown(like.uid, like.gid).catch(() => undefined);
    if (like) await handle.chmod(like.mode);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Makes a new name outlast a power cut. Windows cannot open a folder. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

/** Writes `text` in full under a hidden name in `folder`, for `publish` to give it its real one. */
export async function withDraft<T>(
  folder: string,
  text: string,
  publish: (draft: string) => Promise<T>,
  like?: Ownership,
): Promise<T> {
  await mkdir(folder, { recursive: true });
  await sweepDrafts(folder);
  const draft = path.join(folder, draftName());
  try {
    await writeDraft(draft, text, like);
    const result = await publish(draft);
    await syncFolder(folder);
    return result;
  } finally {
    await rm(draft, { force: true });
  }
}

/** Readers see the old text or the new, and never a part. Permissions are kept. */
export async function replaceFile(file: string, text: string): Promise<void> {
  const like = await stat(file).catch(() => undefined);
  await withDraft(path.dirname(file), text, (draft) => rename(draft, file), like);
}
