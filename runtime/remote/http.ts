import type { Agent } from "node:http";
import { looksLikeSecretName, type Source } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { describeUrl, parseAddress } from "./shared/address.js";
import { toConnection, type TlsOptions, type WithTlsFunction } from "./shared/connection.js";
import { isBlank, resolveCredential, type Credential } from "./shared/credentials.js";
import { StoreFailure, transientFailure } from "./shared/failure.js";
import { toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { send } from "./shared/request.js";
import type { StoredDocument, StoreState } from "./shared/store.js";

export type { WithTlsFunction };

export interface HttpOptions extends RemoteOptions {
  url: string | URL;
  /** They go to the URL's origin only, never to another that it redirects to. */
  headers?: Credential<Readonly<Record<string, string | undefined>>> | undefined;
  /** The document's format. It wins over the URL's extension, `Content-Type` and the content. */
  format?: string | undefined;
  tls?: TlsOptions | undefined;
  /** Makes the connections, as through a proxy. */
  agent?: Agent | undefined;
}

/** Nothing, or what a template such as `Bearer ${token}` makes of it. */
const EMPTY_CREDENTIAL = /^\s*(bearer|basic|token)?\s*(undefined|null)?\s*$/i;

/** Reads one document at a URL. A watcher polls it with its ETag. */
export function http(options: HttpOptions): Source;
/** The same, with a `tls` function for certificates that rotate. */
export function http(options: WithTlsFunction<HttpOptions>): Source;
export function http(options: WithTlsFunction<HttpOptions>): Source {
  const policy = toPolicy("http", options);
  const url = parseAddress(policy.name, "url", options.url);
  const place = describeUrl(url);
  const connection = toConnection(policy.name, options);
  /** The URL that gave the last document. A redirect may lead to another one next time. */
  let lastUrl = "";

  let hadCredential = false;

  /** Whether a header for a credential is empty, or there is none though there was one before. */
  function lacksCredential(given: HeaderTable): boolean {
    const credentials = Object.entries(toTable(given)).flatMap(([name, value]) =>
      value !== undefined && looksLikeSecretName(name) ? [value] : [],
    );
    if (credentials.some((value) => EMPTY_CREDENTIAL.test(value))) return true;
    hadCredential ||= credentials.length > 0;
    return hadCredential && !credentials.length;
  }

  async function get(signal: AbortSignal, previous: StoreState | undefined): Promise<StoreState> {
    const headers = toTable(
      await resolveCredential("headers", options.headers ?? {}, lacksCredential),
    );
    const cached = previous?.version ? { url: lastUrl, etag: previous.version } : undefined;
    const reply = await send(policy, {
      ...connection,
      url,
      headers,
      isDocument: true,
      cached,
      signal,
    });
    const { status } = reply;
    if (status === 304 && previous && cached?.url === reply.url.href) return previous;
    // Once there was a document, a 404 counts as an outage: a proxy may have lost its route.
    if (status === 404 && !previous?.content) return { content: undefined };
    if (status !== 200 && status !== 203) throw reply.failure("Check the headers option.");
    const content = await reply.bytes();
    if (isWebPage(content)) {
      const hint = "Check the URL. It may lead to a login page.";
      throw new StoreFailure(`${place} answered with a web page.`, { hint });
    }
    // The same holds for an empty reply, which a proxy gives, or a file that is being rewritten.
    const lastDocument = previous?.content as StoredDocument | undefined;
    if (isBlank(content) && !isBlank(lastDocument?.content)) {
      const hint = "To take all its values away, serve {} or a comment.";
      throw transientFailure(`${place} gave an empty reply.`, hint);
    }
    let { format } = options;
    if (!isConfigFile(place)) format ??= formatOfContentType(reply.headers["content-type"]);
    lastUrl = reply.url.href;
    return { content: { content, place, format }, version: reply.headers.etag };
  }

  return remoteSource(policy, {
    place,
    missingHint: "The server answered 404. Check the URL, or mark the source optional.",
    read: (retry, previous) => retry((signal) => get(signal, previous)),
  });
}

type HeaderTable = Readonly<Record<string, string | undefined>>;

/** JavaScript callers may pass a `Headers` or a `Map`, as `fetch` allows. */
function toTable(headers: HeaderTable): HeaderTable {
  return Symbol.iterator in headers ? Object.fromEntries(headers as unknown as Headers) : headers;
}

function isWebPage(content: Buffer): boolean {
  return /^\s*<(!doctype|html)/i.test(content.toString("latin1", 0, 200));
}

/** The format that a media type ends in, as in `text/x-yaml` or `application/vnd.shop+json`. */
function formatOfContentType(header = ""): string | undefined {
  const [mediaType = ""] = header.toLowerCase().split(";");
  return /[/+-](json5?|ya?ml|toml|hcl|properties)$/.exec(mediaType.trim())?.[1];
}
