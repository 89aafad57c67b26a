import type { Source } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { resolveCredential, type Credential } from "./policy/credential.js";
import { StoreFailure } from "./policy/failure.js";
import { toPolicy, type RemoteOptions } from "./policy/options.js";
import { remoteSource } from "./store/remote-source.js";
import type { Snapshot } from "./store/store.js";
import { describeUrl, parseAddress } from "./transport/address.js";
import { send, type TlsOptions } from "./transport/request.js";

export interface HttpOptions extends RemoteOptions {
  url: string | URL;
  /** They go to the URL's origin only, never to another that it redirects to. */
  headers?: Credential<Readonly<Record<string, string | undefined>>> | undefined;
  /** Wins over the URL's extension, the `Content-Type` and the content. */
  format?: string | undefined;
  tls?: TlsOptions | undefined;
}

/** One document at a URL. A watcher polls it with its ETag. */
export function http(options: HttpOptions): Source {
  const policy = toPolicy("http", options);
  const url = parseAddress(policy.name, "url", options.url);
  const place = describeUrl(url);

  const get = async (signal: AbortSignal, previous: Snapshot | undefined): Promise<Snapshot> => {
    const given = await resolveCredential("headers", options.headers ?? {});
    const reply = await send({
      url,
      headers: Symbol.iterator in given ? Object.fromEntries(given as unknown as Headers) : given,
      publicHeaders: { "if-none-match": previous?.version },
      connection: options.tls,
      maxBytes: policy.maxBytes,
      signal,
    });
    const { status, headers } = reply;
    if (status === 304 && previous?.version) return previous;
    // Once there was a document, a 404 is as likely a proxy that lost its route as a deletion.
    if (status === 404 && !previous?.content) return { content: undefined };
    if (status !== 200 && status !== 203) throw reply.failure("Check the headers option.");
    const type = headers["content-type"]?.toLowerCase().split(";")[0]?.trim() ?? "";
    const content = await reply.bytes();
    if (/^\s*<(!doctype|html)/i.test(content.toString("latin1", 0, 200))) {
      const hint = "Check the URL. It may lead to a login page.";
      throw new StoreFailure(`${place} answered with a web page.`, { hint });
    }
    const named = isConfigFile(place)
      ? undefined
      : /[/+-](json5?|ya?ml|toml|hcl|properties)$/.exec(type)?.[1];
    return { content: { content, place, format: options.format ?? named }, version: headers.etag };
  };

  return remoteSource(policy, {
    place,
    missingHint: "The server answered 404. Check the URL, or mark the source optional.",
    read: (attempt, previous) => attempt((signal) => get(signal, previous)),
  });
}
