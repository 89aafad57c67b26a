import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { configError, type ConfigError } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import { decode } from "../../runtime/formats/read/decode.js";

/** A file as it was read. */
export interface Original {
  /** Absolute. */
  file: string;
  bytes: Buffer;
  /** Without a byte-order mark, and with LF if every line ends in CRLF. */
  text: string;
}

export interface FileChange extends Original {
  now: string;
}

const ALL_CRLF = /^(?![^]*(?<!\r)\n)[^]*\r\n/;

export function readOriginal(file: string): Original {
  const bytes = Buffer.from(readBytes(file, file));
  const raw = bytes.toString("utf8").replace(/^\uFEFF/, "");
  const text = bytes.includes(0)
    ? decode(bytes, file)
    : ALL_CRLF.test(raw)
      ? raw.replaceAll("\r\n", "\n")
      : raw;
  return { file, bytes, text };
}

/** Text in the file's own encoding and line ends. Undefined unless that gives the old bytes for the old text. */
export function encode({ bytes, text, now }: FileChange): Buffer | undefined {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8";
  const raw = bytes.toString(encoding);
  const write = (lines: string): Buffer =>
    Buffer.from(
      (raw.startsWith("\uFEFF") ? "\uFEFF" : "") +
        (ALL_CRLF.test(raw) ? lines.replaceAll("\n", "\r\n") : lines),
      encoding,
    );
  return write(text).equals(bytes) ? write(now) : undefined;
}

function failure(file: string, message: string): ConfigError {
  const hint = "Nothing was changed. Put that right, and run the rename again.";
  return configError("write-failed", message, { file, hint });
}

/** Writes every change and then runs `finish`. If any of it fails, the files are as they were. */
export async function commit(
  changes: readonly FileChange[],
  finish: () => Promise<unknown>,
): Promise<void> {
  const drafts = new Map<string, { draft: string; bytes: Buffer }>();
  const swapped: string[] = [];
  let current = "";
  try {
    for (const change of changes) {
      current = change.file;
      // A link stays a link.
      const target = fs.realpathSync(current);
      if (!fs.readFileSync(target).equals(change.bytes))
        throw failure(current, "It was edited during the rename.");
      fs.accessSync(target, fs.constants.W_OK);
      if (drafts.has(target)) continue;
      const draft = path.join(path.dirname(target), `.${randomUUID()}.tmp`);
      drafts.set(target, { draft, bytes: change.bytes });
      const { mode } = fs.statSync(target);
      fs.writeFileSync(draft, encode(change) as Buffer, { mode });
      fs.chmodSync(draft, mode);
    }
    for (const [target, { draft }] of drafts) {
      fs.renameSync(draft, (current = target));
      swapped.push(target);
    }
    await finish();
  } catch (thrown) {
    for (const [target, { draft, bytes }] of drafts) {
      if (swapped.includes(target)) fs.writeFileSync(target, bytes);
      else fs.rmSync(draft, { force: true });
    }
    const { code } = thrown as NodeJS.ErrnoException;
    throw code ? failure(current, `It cannot be written (${code}).`) : thrown;
  }
}
