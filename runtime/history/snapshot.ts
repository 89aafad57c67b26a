import { resolve } from "node:path";
import { configError, type Key } from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { toPath } from "../disk/read.js";
import { createFile, writeFailure, writeFiles } from "../disk/write.js";
import { capture, printRecord, readRecord, unreadable } from "./record.js";
import type { Recordable, Snapshot } from "./record.js";

const TIMESTAMP = "{{timestamp}}";

export interface SnapshotOptions {
  /** Values or tables to leave out. */
  exclude?: readonly Key<string>[] | undefined;
  /** Plain data of your own, such as a release's name. It is stored as given, unmasked. */
  metadata?: Readonly<Record<string, unknown>> | undefined;
}

/** Writes the masked values and their origins as JSON. Resolves to the file's absolute path. */
export async function saveSnapshot(
  config: Recordable,
  path: string | URL,
  { exclude = [], metadata = {} }: SnapshotOptions = {},
): Promise<string> {
  const pattern = resolve(toPath(path));
  const snapshot = capture(config, metadata, exclude.map(String));
  const text = printRecord(snapshot);
  if (/\{\{.*\}\}/.test(toPath(path).replaceAll(TIMESTAMP, ""))) {
    const message = `A snapshot's path may hold ${TIMESTAMP}, and no other {{…}}.`;
    throw configError("usage", message, { file: pattern, hint: "Correct the path." });
  }
  // Each try takes the next millisecond. The name has no colons, which Windows forbids.
  let time = +snapshot.createdAt;
  const nextName = (): string =>
    pattern.replaceAll(TIMESTAMP, new Date(time++).toISOString().replace(/[:.]/g, "-"));
  return inTurn(pattern, async () => {
    try {
      if (pattern.includes(TIMESTAMP)) return await createFile(nextName, text);
      await writeFiles([{ file: pattern, content: text }]);
      return pattern;
    } catch (thrown) {
      throw writeFailure(pattern, thrown);
    }
  });
}

export async function readSnapshot(path: string | URL): Promise<Snapshot> {
  const snapshot = await readRecord(toPath(path));
  if (!snapshot) throw unreadable(toPath(path), { code: "ENOENT" });
  return snapshot;
}
