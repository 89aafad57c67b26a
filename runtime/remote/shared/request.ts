import http from "node:http";
import https from "node:https";
import { describeUrl, parseWebUrl } from "./address.js";
import { resolveTls, type Connection } from "./connection.js";
import { errorKind, StoreFailure, transientFailure } from "./failure.js";
import type { Policy } from "./policy.js";
import { ACCEPTED_ENCODINGS, Reply } from "./reply.js";

// The HTTP client of every remote source but those for AWS, which use its SDK. It owns the rules
// for redirects, which keep a credential from going to the wrong server.

type Headers = Readonly<Record<string, http.OutgoingHttpHeader | undefined>>;

export interface Request extends Connection {
  url: URL;
  /** Sent as JSON in a POST. Without a body, the request is a GET. */
  body?: object;
  /** They go to the origin of `url` only. One whose value is undefined is left out. */
  headers?: Headers;
  /**
   * True for a plain document. It may be compressed, and a redirect may lead to another origin. An
   * API is asked for no compression, since a proxy that compresses holds back a watch's events.
   */
  isDocument?: boolean;
  /** The ETag of the caller's copy. It holds only for the URL that gave it, and goes to no other. */
  cached?: { url: string; etag: string } | undefined;
  /**
   * True for a long poll. A reset connection may have broken during the wait, so the caller gets
   * the failure, where any other request would be sent again.
   */
  isBlocking?: boolean;
  /** Must abort once the reply is no longer needed, to close one that was not read to its end. */
  signal: AbortSignal;
}

/** A request whose `tls` function has been called. */
type ReadyRequest = Omit<Request, "tls"> & { tls: https.RequestOptions };

const REDIRECTS = [301, 302, 303, 307, 308];
/** A standby answers with this status during a failover, so a later try may get no redirect. */
const TEMPORARY_REDIRECT = 307;
const MAX_REDIRECTS = 5;

/** Sends a request and follows its redirects. It resolves for any status, and does not retry. */
export async function send(policy: Policy, first: Request): Promise<Reply> {
  let request: ReadyRequest = { ...first, tls: await resolveTls(first) };
  for (let hops = 0; ; hops++) {
    // After a redirect only the origin is shown, since the server may put a token in the path.
    const place = describeUrl(hops ? new URL(request.url.origin) : request.url);
    const message = await sendOnce(request).catch((thrown: unknown) => {
      throw connectionFailure(place, errorKind(thrown));
    });
    const { location } = message.headers;
    if (!location || !REDIRECTS.includes(message.statusCode ?? 0))
      return new Reply(message, request.url, place, policy.maxBytes);
    message.destroy();
    const transient = message.statusCode === TEMPORARY_REDIRECT;
    if (hops === MAX_REDIRECTS) {
      const problem = `${describeUrl(first.url)} redirects more than ${MAX_REDIRECTS} times.`;
      throw new StoreFailure(problem, { transient });
    }
    request = redirect(request, location, place, transient);
  }
}

function headersOf({ url, body, headers = {}, isDocument, cached }: Request): Headers {
  // Of two names that differ only in case Node keeps the later, so the caller's replace the first two.
  return withoutUndefined({
    "user-agent": "confold",
    "accept-encoding": isDocument ? ACCEPTED_ENCODINGS : "identity",
    ...withoutUndefined(headers),
    "content-type": body && "application/json",
    "if-none-match": cached?.url === url.href ? cached.etag : undefined,
  });
}

function sendOnce(request: ReadyRequest): Promise<http.IncomingMessage> {
  const { url, body, tls, agent, signal } = request;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const method = body ? "POST" : "GET";
    const options = { ...tls, ...(agent && { agent }), method, headers: headersOf(request) };
    const outgoing = (url.protocol === "https:" ? https : http).request(url, options);
    let reply: http.IncomingMessage | undefined;
    signal.addEventListener("abort", () => {
      // A connection whose reply has arrived goes back to the pool, where it keeps no process alive.
      if (reply?.complete) reply.resume();
      else outgoing.destroy();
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
function redirect(
  request: ReadyRequest,
  location: string,
  place: string,
  transient: boolean,
): ReadyRequest {
  const { url: from, isDocument, tls } = request;
  const url = parseWebUrl(location, from.href);
  if (!url) throw new StoreFailure(`${place} redirects to no HTTP address.`);
  if (url.origin === from.origin) {
    url.username = from.username;
    url.password = from.password;
    return { ...request, url };
  }
  const dropsTls = from.protocol === "https:" && url.protocol === "http:";
  if (!isDocument || dropsTls) {
    const hint = "If you trust that address, give it to the source instead.";
    throw new StoreFailure(`${place} redirects to another origin, ${url.origin}.`, {
      hint,
      transient,
    });
  }
  return { ...request, url, headers: {}, tls: { ca: tls.ca } };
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
  if (kind === "ERR_INVALID_PROTOCOL") {
    const hint = "Give an https: address an HTTPS agent, and an http: address an HTTP agent.";
    return new StoreFailure(`${unsent}: the agent is for another scheme.`, { hint });
  }
  // The many codes of a failed TLS handshake, such as `CERT_HAS_EXPIRED`, share no prefix.
  const hint = /CERT|SSL|TLS|SIGNATURE|EPROTO/.test(kind)
    ? "Check the scheme of the address, and the certificates."
    : "Check the address, and that the store is up.";
  return transientFailure(`${place} could not be reached (${kind}).`, hint);
}
