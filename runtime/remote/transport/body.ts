import { isTable, type Table } from "../../core/internal.js";
import { tooLarge } from "../policy/failure.js";

export async function readBytes(
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
  place: string,
): Promise<Buffer> {
  const read: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(place, maxBytes);
    read.push(chunk);
  }
  return Buffer.concat(read);
}

/** The lines of a stream that need never end, so the bound is on each line. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
  place: string,
): AsyncGenerator<Buffer> {
  let parts: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of chunks) {
    while (chunk.length) {
      const end = chunk.indexOf(10);
      const part = end < 0 ? chunk : chunk.subarray(0, end);
      parts.push(part);
      size += part.length;
      if (size > maxBytes) throw tooLarge(place, maxBytes);
      if (end < 0) break;
      if (size) yield Buffer.concat(parts);
      [parts, size, chunk] = [[], 0, chunk.subarray(end + 1)];
    }
  }
  if (size) yield Buffer.concat(parts);
}

/** Undefined for anything but JSON. The parser's error is dropped, since it quotes the text. */
export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

/** A JSON object; an empty one for anything else. */
export function parseObject(bytes: Buffer): Table {
  const value = parseJson(bytes);
  return isTable(value) ? value : {};
}
