import type { Source } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { StoreFailure } from "./shared/failure.js";
import { resolveCredential, toPolicy } from "./shared/policy.js";
import type { Credential, RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { describeUrl, parseAddress, send, type TlsOptions } from "./shared/request.js";
import type { StoreState } from "./shared/store.js";

export interface HttpOptions extends RemoteOptions {
  url: string | URL;
  /** They go to the URL's origin only, never to another that it redirects to. */
  headers?: Credential<Readonly<Record<string, string | undefined>>> | undefined;
  /** The document's format. It wins over the URL's extension, `Content-Type` and the content. */
  format?: string | undefined;
  tls?: TlsOptions | undefined;
}

/** Reads one document at a URL. A watcher polls it with its ETag. */
export function http(options: HttpOptions): Source {
  const policy = toPolicy("http", options);
  const url = parseAddress(policy.name, "url", options.url);
  const place = describeUrl(url);

  async function get(signal: AbortSignal, previous: StoreState | undefined): Promise<StoreState> {
    let headers = await resolveCredential("headers", options.headers ?? {});
    // JavaScript callers may pass a `Headers` or a `Map`, as `fetch` allows.
    if (Symbol.iterator in headers) headers = Object.fromEntries(headers as unknown as Headers);
    const publicHeaders = { "if-none-match": previous?.version };
    const reply = await send(policy, { url, headers, publicHeaders, tls: options.tls, signal });
    const { status } = reply;
    if (status === 304 && previous?.version) return previous;
    // Once there was a document, a 404 counts as an outage: a proxy may have lost its route.
    if (status === 404 && !previous?.content) return { content: undefined };
    if (status !== 200 && status !== 203) throw reply.failure("Check the headers option.");
    const content = await reply.bytes();
    if (isWebPage(content)) {
      const hint = "Check the URL. It may lead to a login page.";
      throw new StoreFailure(`${place} answered with a web page.`, { hint });
    }
    let { format } = options;
    if (!isConfigFile(place)) format ??= formatOfContentType(reply.headers["content-type"]);
    return { content: { content, place, format }, version: reply.headers.etag };
  }

  return remoteSource(policy, {
    place,
    missingHint: "The server answered 404. Check the URL, or mark the source optional.",
    read: (retry, previous) => retry((signal) => get(signal, previous)),
  });
}

function isWebPage(content: Buffer): boolean {
  return /^\s*<(!doctype|html)/i.test(content.toString("latin1", 0, 200));
}

/** The format that a media type ends in, as in `text/x-yaml` or `application/vnd.shop+json`. */
function formatOfContentType(header = ""): string | undefined {
  const [mediaType = ""] = header.toLowerCase().split(";");
  return /[/+-](json5?|ya?ml|toml|hcl|properties)$/.exec(mediaType.trim())?.[1];
}
