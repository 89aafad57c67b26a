import type { Agent } from "node:http";
import type { RequestOptions } from "node:https";
import { isBlank, resolveCredential, type Credential } from "./credentials.js";
import { usageError } from "./failure.js";

// The options that say how to connect to a store: `tls` and `agent`.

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

/** A source's options, where `tls` may be a function that gives the current certificates. */
export type WithTlsFunction<Options> = Omit<Options, "tls"> & {
  tls?: Credential<TlsOptions> | undefined;
};

export interface Connection {
  tls?: Credential<TlsOptions | RequestOptions> | undefined;
  agent?: Agent | undefined;
}

/** Checks the `tls` and `agent` options of the source named `source`. */
export function toConnection(source: string, { tls, agent }: Connection): Connection {
  // Node itself knows an agent by this method, which the dispatchers made for `fetch` lack.
  if (agent && typeof (agent as { addRequest?: unknown }).addRequest !== "function") {
    const hint = "For a proxy, use https-proxy-agent. An undici dispatcher does not fit.";
    throw usageError(source, "The option agent must be an agent of node:http or node:https.", hint);
  }
  return { tls, agent };
}

/** The current certificates. Node pools connections by them, so new ones get a new connection. */
export function resolveTls({ tls = {} }: Connection): Promise<RequestOptions> {
  const hasEmptyFile = ({ ca, cert, key }: RequestOptions): boolean =>
    [ca, cert, key].flat().some((pem) => pem !== undefined && isBlank(pem));
  return resolveCredential<RequestOptions>("tls", tls, hasEmptyFile);
}
