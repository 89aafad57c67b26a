// Every write starts as a hidden temporary file. Its name says which process made it, so that a
// later write can remove what a killed process left behind.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, readlinkSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import { errorCode } from "./read.js";

const PID_NAMESPACE = "/proc/self/ns/pid";
const TEMP_NAME = /^\.confold-(\w+)-(\d+)-[\w-]+\.tmp$/;
/** A process on another machine cannot be asked if it lives, so its files are abandoned by age. */
const ABANDONED_MS = 60_000;

/**
 * Names the place where a process id has meaning. A pod's containers share a host name, but not
 * their ids.
 */
function machineId(): string {
  const namespace = existsSync(PID_NAMESPACE) ? readlinkSync(PID_NAMESPACE) : "";
  const hash = createHash("sha256").update(hostname() + namespace);
  return hash.digest("hex").slice(0, 8);
}

export function tempName(): string {
  return `.confold-${machineId()}-${process.pid}-${randomUUID()}.tmp`;
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 sends nothing, and only checks that the process exists.
    process.kill(pid, 0);
    return false;
  } catch (thrown) {
    return errorCode(thrown) === "ESRCH";
  }
}

/** Removes the temporary files in `folder` whose processes were killed. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, machine, pid] = TEMP_NAME.exec(name) ?? [];
    if (!machine) continue;
    const file = path.join(folder, name);
    const stats = await stat(file).catch(() => undefined);
    const isOld = !!stats && Date.now() - stats.mtimeMs > ABANDONED_MS;
    if (isOld || (machine === machineId() && hasEnded(Number(pid))))
      await rm(file, { recursive: true, force: true }).catch(() => undefined);
  }
}
