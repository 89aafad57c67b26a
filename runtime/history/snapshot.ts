import { existsSync } from "node:fs";
import { link, realpath } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { configError, type Key } from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { toPath } from "../disk/read.js";
import { errorCode, replaceFile, withDraft, writeFailure } from "../disk/write.js";
import { capture, printRecord, readRecord, unreadable } from "./record.js";
import type { Recordable, Snapshot } from "./record.js";

const TIMESTAMP = "{{timestamp}}";

export interface SnapshotOptions {
  /** Values or tables to leave out. */
  exclude?: readonly Key<string>[] | undefined;
  /** Plain data of your own, such as a release's name. It is stored as given, unmasked. */
  metadata?: Readonly<Record<string, unknown>> | undefined;
}

/** Gives the draft the name for the time, or for the next millisecond that is free. */
async function publishAt(
  time: number,
  nameAt: (time: number) => string,
  text: string,
): Promise<string> {
  for (let at = time; ; at++) {
    const file = nameAt(at);
    try {
      await withDraft(dirname(file), text, (draft) => link(draft, file));
      return file;
    } catch (thrown) {
      if (errorCode(thrown) !== "EEXIST" || !existsSync(file)) throw thrown;
    }
  }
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
  // No colons, which Windows forbids in names.
  const nameAt = (time: number): string =>
    pattern.replaceAll(TIMESTAMP, new Date(time).toISOString().replace(/[:.]/g, "-"));
  return inTurn(pattern, async () => {
    try {
      if (pattern.includes(TIMESTAMP)) return await publishAt(+snapshot.createdAt, nameAt, text);
      await replaceFile(await realpath(pattern).catch(() => pattern), text);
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
