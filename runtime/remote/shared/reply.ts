import { STATUS_CODES, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { pipeline, type Readable, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { isTable, type Table } from "../../core/internal.js";
import {
  errorKind,
  isTransientStatus,
  replyTooLarge,
  StoreFailure,
  transientFailure,
} from "./failure.js";

const LINE_FEED = 10;

export const ACCEPTED_ENCODINGS = "gzip, deflate, br";
const DECODERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);
const UNSUPPORTED_ENCODINGS = ["zstd", "compress", "x-compress"];

/** An HTTP reply whose body has not been read yet. Each way to read it keeps to `maxBytes`. */
export class Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** The URL that answered, after any redirects. It may hold credentials. */
  readonly url: URL;
  /** The address that answered, without credentials, for messages. */
  readonly place: string;
  private readonly message: IncomingMessage;
  private readonly maxBytes: number;

  constructor(message: IncomingMessage, url: URL, place: string, maxBytes: number) {
    this.status = message.statusCode ?? 0;
    this.headers = message.headers;
    this.url = url;
    this.place = place;
    this.message = message;
    this.maxBytes = maxBytes;
  }

  bytes(): Promise<Buffer> {
    return readBody(this.chunks(), this.maxBytes, this.place);
  }

  /** The non-empty lines of a watch stream. It need never end, so `maxBytes` limits each line. */
  async *lines(): AsyncGenerator<Buffer> {
    // The line so far, which may be spread over several chunks.
    let parts: Uint8Array[] = [];
    let size = 0;
    for await (let chunk of this.chunks()) {
      while (chunk.length) {
        const end = chunk.indexOf(LINE_FEED);
        const part = end < 0 ? chunk : chunk.subarray(0, end);
        parts.push(part);
        size += part.length;
        if (size > this.maxBytes) throw replyTooLarge(this.place, this.maxBytes);
        if (end < 0) break;
        if (size) yield Buffer.concat(parts);
        parts = [];
        size = 0;
        chunk = chunk.subarray(end + 1);
      }
    }
    if (size) yield Buffer.concat(parts);
  }

  /**
   * The failure that the status stands for. `accessHint` says what to do about a 401 or 403. A
   * source that knows better from the body passes its own `hint` or `transient`.
   */
  failure(accessHint: string, { hint, transient }: StoreFailure["details"] = {}): StoreFailure {
    const { status, place } = this;
    const statusLine = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
    const isDenied = status === 401 || status === 403;
    return new StoreFailure(`${place} answered ${statusLine}.`, {
      hint: hint ?? (isDenied ? accessHint : undefined),
      transient: transient ?? isTransientStatus(status),
      throttled: status === 429,
      retryAfter: this.retryAfter(),
    });
  }

  /** The `Retry-After` header in milliseconds. It holds either seconds or a date. */
  private retryAfter(): number | undefined {
    const text = this.headers["retry-after"] ?? "";
    const delay = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
    return delay > 0 ? delay : undefined;
  }

  /**
   * The body without its compression. An object store sends a file's `Content-Encoding` as it was
   * uploaded, whatever was asked for. That may name no compression at all, as `utf-8` does.
   */
  private decoded(): Readable {
    const encodings = (this.headers["content-encoding"] ?? "").toLowerCase().split(",");
    let body: Readable = this.message;
    // The header lists them in the order in which they were applied.
    for (const encoding of encodings.map((name) => name.trim()).reverse()) {
      if (UNSUPPORTED_ENCODINGS.includes(encoding)) {
        const hint = `Serve it plain, or as one of ${ACCEPTED_ENCODINGS}.`;
        throw new StoreFailure(`The reply from ${this.place} is compressed with ${encoding}.`, {
          hint,
        });
      }
      const createDecoder = DECODERS.get(encoding);
      // An error reaches the reader of the last stream, so the callback has nothing to do.
      if (createDecoder) body = pipeline(body, createDecoder(), () => undefined);
    }
    return body;
  }

  private async *chunks(): AsyncGenerator<Uint8Array> {
    const { place } = this;
    const body = this.decoded();
    try {
      yield* body as AsyncIterable<Uint8Array>;
    } catch (thrown) {
      throw transientFailure(`The reply from ${place} was cut short (${errorKind(thrown)}).`);
    }
  }
}

/** Collects the body of the reply from `place`, and stops as soon as it is over `maxBytes`. */
export async function readBody(
  body: AsyncIterable<Uint8Array>,
  maxBytes: number,
  place: string,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw replyTooLarge(place, maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Undefined for anything but JSON. The parser's error is dropped, since it quotes the text. */
export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

/** The JSON object in `bytes`, or an empty one if they hold anything else. */
export function parseObject(bytes: Buffer): Table {
  const value = parseJson(bytes);
  return isTable(value) ? value : {};
}
