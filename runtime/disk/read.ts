// Reads a file within the size limit, with an error that says why if it cannot.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ConfigError, configError, MAX_BYTES } from "../core/internal.js";
import { fileTooLarge } from "../formats/read/decode.js";
import type { IssueText } from "../formats/read/file-text.js";

const MISSING: IssueText = { message: "The file does not exist.", hint: "Check its path." };
const FORBIDDEN: IssueText = {
  message: "There is no permission to read the file.",
  hint: "Give this user read access to it.",
};
const FAULTS: Record<string, IssueText> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  EISDIR: { message: "Expected a file, but found a folder.", hint: "Name a file inside it." },
};

/** The bytes at `path`, within the size limit. Issues call it `file`. */
export function readBytes(path: string, file: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return readWithinLimit(descriptor, file);
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
    const code = errorCode(thrown) ?? "unknown error";
    const { message, hint } = FAULTS[code] ?? {
      message: `The file cannot be read (${code}).`,
      hint: "Check its path, and any links on the way to it.",
    };
    throw configError("unreadable-file", message, { file, hint });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads in pieces, because a pipe or device states no size and may never end. */
function readWithinLimit(descriptor: number, file: string): Uint8Array {
  const { size } = fstatSync(descriptor);
  let buffer = Buffer.alloc(0);
  let length = 0;
  while (Math.max(size, length) <= MAX_BYTES) {
    if (length === buffer.length) {
      buffer = Buffer.concat([buffer], Math.max(size + 1, length * 2, 4096));
    }
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
  }
  throw fileTooLarge(file);
}

export function toPath(location: string | URL): string {
  return typeof location === "string" ? location : fileURLToPath(location);
}

/** The system's code for a failed call, such as `ENOENT`. */
export function errorCode(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException).code;
}
