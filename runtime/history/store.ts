import { readdir, rm } from "node:fs/promises";
import path from "node:path";
import { errorCode } from "../disk/read.js";
import { createFile, writeFailure } from "../disk/write.js";
import { printRecord, readRecord, unreadable, type Snapshot } from "./record.js";

/** A folder with a file for each version. No file is ever changed, so no writer needs a lock. */
export class Store {
  readonly dir: string;

  constructor(dir: string) {
    this.dir = path.resolve(dir);
  }

  /** Oldest first. */
  async ids(): Promise<number[]> {
    const names = await readdir(this.dir).catch((thrown: unknown) => {
      if (errorCode(thrown) === "ENOENT") return [];
      throw unreadable(this.dir, thrown);
    });
    return names
      .filter((name) => /^version-\d{6,15}\.json$/.test(name))
      .map((name) => Number(name.replace(/\D/g, "")))
      .sort((a, b) => a - b);
  }

  read(id: number): Promise<Snapshot | undefined> {
    return readRecord(this.fileOf(id));
  }

  /** Resolves to the new version's id. */
  async add(snapshot: Snapshot): Promise<number> {
    const text = printRecord(snapshot);
    let id = 0;
    const nextName = async (): Promise<string> => {
      id = Math.max(id, (await this.ids()).at(-1) ?? 0) + 1;
      return this.fileOf(id);
    };
    try {
      await createFile(nextName, text);
      return id;
    } catch (thrown) {
      throw writeFailure(this.dir, thrown);
    }
  }

  async prune(keep: number): Promise<void> {
    for (const id of (await this.ids()).slice(0, -keep)) {
      // The new version is safe, and the next save tries again.
      await rm(this.fileOf(id)).catch(() => undefined);
    }
  }

  private fileOf(id: number): string {
    return path.join(this.dir, `version-${String(id).padStart(6, "0")}.json`);
  }
}
