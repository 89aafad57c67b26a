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
