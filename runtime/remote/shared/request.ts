import http from "node:http";
import https from "node:https";
import { errorKind, StoreFailure, transientFailure, usageError } from "./failure.js";
import type { Policy } from "./policy.js";
import { Reply } from "./reply.js";

// The HTTP client of every remote source but those for AWS, which use its SDK. It owns the rules
// for addresses and redirects, which keep a credential from going to the wrong server.

/** Certificates and keys are PEM text, as `node:tls` takes them. */
export interface TlsOptions {
  /** The authorities to trust, instead of Node's own. */
  ca?: string | Buffer | (string | Buffer)[] | undefined;
  cert?: string | Buffer | undefined;
  key?: string | Buffer | undefined;
  passphrase?: string | undefined;
  /** The name in the server's certificate, if it is not that of the address. */
  servername?: string | undefined;
}

type Headers = Readonly<Record<string, http.OutgoingHttpHeader | undefined>>;

export interface Request {
  url: URL;
  /** Sent as JSON in a POST. Without a body, the request is a GET. */
  body?: object;
  /** They go to the origin of `url` only. One whose value is undefined is left out. */
  headers?: Headers;
  /** Headers that any server may see. Giving these allows a redirect to another origin. */
  publicHeaders?: Headers;
  tls?: TlsOptions | https.RequestOptions | undefined;
  /**
   * True for a long poll. A reset connection may have broken during the wait, so the caller gets
   * the failure, where any other request would be sent again.
   */
  isBlocking?: boolean;
  /** Must abort once the reply is no longer needed, to close one that was not read to its end. */
  signal: AbortSignal;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

/** Sends a request and follows its redirects. It resolves for any status, and does not retry. */
export async function send(policy: Policy, first: Request): Promise<Reply> {
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    // After a redirect only the origin is shown, since the server may put a token in the path.
    const place = describeUrl(hops ? new URL(request.url.origin) : request.url);
    const message = await sendOnce(request).catch((thrown: unknown) => {
      throw connectionFailure(place, errorKind(thrown));
    });
    const { location } = message.headers;
    if (!location || !REDIRECTS.includes(message.statusCode ?? 0))
      return new Reply(message, place, policy.maxBytes);
    message.destroy();
    request = redirect(request, location, place);
  }
  throw new StoreFailure(`${describeUrl(first.url)} redirects more than ${MAX_REDIRECTS} times.`);
}

function sendOnce(request: Request): Promise<http.IncomingMessage> {
  const { url, body, tls, signal } = request;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const type = { "content-type": body && "application/json" };
    const headers = withoutUndefined({ ...request.headers, ...request.publicHeaders, ...type });
    const options = { ...tls, method: body ? "POST" : "GET", headers };
    const outgoing = (url.protocol === "https:" ? https : http).request(url, options);
    let reply: http.IncomingMessage | undefined;
    signal.addEventListener("abort", () => {
      // A connection whose reply was read goes back to the pool, where it keeps no process alive.
      if (!reply?.readableEnded) outgoing.destroy();
    });
    outgoing.on("response", (message) => {
      reply = message;
      resolve(message);
    });
    outgoing.on("error", (thrown) => {
      // The server may close a pooled connection just as it is picked. The store has not failed.
      const wasStale = outgoing.reusedSocket && !reply && errorKind(thrown) === "ECONNRESET";
      if (wasStale && !request.isBlocking) resolve(sendOnce(request));
      else reject(thrown);
    });
    outgoing.end(body && JSON.stringify(body));
  });
}

export function withoutUndefined<T>(fields: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** The request to send after a redirect. Credentials go along only within the same origin. */
function redirect(request: Request, location: string, place: string): Request {
  const { url: from, publicHeaders, tls } = request;
  const url = parseWebUrl(location, from.href);
  if (!url) throw new StoreFailure(`${place} redirects to no HTTP address.`);
  if (url.origin === from.origin) {
    url.username = from.username;
    url.password = from.password;
    return { ...request, url };
  }
  const dropsTls = from.protocol === "https:" && url.protocol === "http:";
  if (!publicHeaders || dropsTls) {
    const hint = "If you trust that address, give it to the source instead.";
    throw new StoreFailure(`${place} redirects to another origin, ${url.origin}.`, { hint });
  }
  return { ...request, url, headers: {}, tls: { ca: tls?.ca } };
}

/** The failure for a request that got no reply. `kind` is the code or class of Node's error. */
function connectionFailure(place: string, kind: string): StoreFailure {
  const unsent = `The request to ${place} could not be made`;
  if (kind === "URIError") {
    const message = `${unsent}: the user or password in its URL has a stray %.`;
    return new StoreFailure(message, { hint: "Write a % as %25." });
  }
  if (kind === "ERR_INVALID_CHAR" || kind === "ERR_INVALID_HTTP_TOKEN") {
    const hint = "A token or header holds a character that HTTP forbids.";
    return new StoreFailure(`${unsent} (${kind}).`, { hint });
  }
  // The many codes of a failed TLS handshake, such as `CERT_HAS_EXPIRED`, share no prefix.
  const hint = /CERT|SSL|TLS|SIGNATURE|EPROTO/.test(kind)
    ? "Check the scheme of the address, and the certificates."
    : "Check the address, and that the store is up.";
  return transientFailure(`${place} could not be reached (${kind}).`, hint);
}

// Addresses

/** Undefined for anything but an `http:` or `https:` URL. */
function parseWebUrl(text: string, base?: string): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Checks an option that holds a store's address. The error leaves it out: it may hold a login. */
export function parseAddress(source: string, option: string, given: unknown): URL {
  const url = parseWebUrl(String(given));
  if (url) return url;
  const message = `The option ${option} must be a URL that starts with http:// or https://.`;
  throw usageError(source, message, "There is no default address.");
}

/** A URL for messages, without its user, password and query, which may be credentials. */
export function describeUrl({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** Query parameters. One whose value is undefined is left out. */
export type Query = Record<string, string | undefined>;

/** Adds `path` to an address, which may have a path of its own, as it does behind a proxy. */
export function urlBelow(address: URL, path: string, query: Query = {}): URL {
  const steps = path.split("/");
  // A URL would resolve these, and so reach another part of the store's API.
  if (steps.includes("..") || steps.includes("."))
    throw usageError(describeUrl(address), "A path in a store cannot have . or .. as a part.");
  const url = new URL(address);
  url.pathname = [address.pathname.replace(/\/$/, ""), ...steps.map(encodeURIComponent)].join("/");
  for (const [name, value] of Object.entries(query))
    if (value !== undefined) url.searchParams.set(name, value);
  return url;
}

/** Drops leading, trailing and doubled slashes: `/shop//prod/` gives `shop/prod`. */
export function trimSlashes(path: string): string {
  return path.split("/").filter(Boolean).join("/");
}
