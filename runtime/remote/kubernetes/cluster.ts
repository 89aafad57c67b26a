import type { Agent } from "node:http";
import type { RequestOptions } from "node:https";
import { isDeepStrictEqual } from "node:util";
import { unloadedEsmPeer } from "../../missing-peer.js";
import { parseAddress } from "../shared/address.js";
import { readTokenFile, SERVICE_ACCOUNT_TOKEN } from "../shared/credentials.js";
import { errorKind, StoreFailure, transientFailure, usageError } from "../shared/failure.js";
import type { Request } from "../shared/request.js";
import { readKubeconfig } from "./kubeconfig.js";

// Finds the cluster and logs in, which is all that the official Kubernetes client is used for. The
// requests go through `send`, so that they keep to the shared policy.

/** A `KubeConfig` of @kubernetes/client-node, described here so that the types need no peer. */
export interface KubeConfigLike {
  getCurrentCluster(): { readonly server: string; readonly skipTLSVerify?: boolean } | null;
  getCurrentContext(): string;
  getContextObject(name: string): { readonly namespace?: string | undefined } | null;
  applyToHTTPSOptions(options: RequestOptions): Promise<void>;
}

const LOGIN_HINT = "Check the service account's token, or the user in the kubeconfig.";

/** The current cluster and user of a kubeconfig. */
export class Cluster {
  private readonly source: string;
  private readonly config: KubeConfigLike;
  /** Read for each request. The client would ignore it, or keep an empty one for a minute. */
  private readonly tokenFile: string | undefined;
  /** The agent in use, with the TLS settings that it was made for. */
  private connection: { tls: RequestOptions; agent: Agent | undefined } | undefined;

  constructor(source: string, config: KubeConfigLike, tokenFile?: string) {
    this.source = source;
    this.config = config;
    this.tokenFile = tokenFile;
  }

  /** The namespace of the current context, if it has one. */
  namespace(): string | undefined {
    return this.config.getContextObject(this.config.getCurrentContext())?.namespace;
  }

  /** The address of the API server. */
  server(): URL {
    const { source } = this;
    const cluster = this.config.getCurrentCluster();
    if (!cluster)
      throw usageError(
        source,
        "The kubeconfig has no current cluster.",
        "Set its current context.",
      );
    const url = parseAddress(source, "server of the kubeconfig", cluster.server);
    if (url.protocol === "https:" || cluster.skipTLSVerify) return url;
    const hint = "Use https, or set insecure-skip-tls-verify for this cluster.";
    throw usageError(source, "The Kubernetes client refuses a server without TLS.", hint);
  }

  /** The credentials and the connection for one request. Tokens and certificates may rotate. */
  async logIn(): Promise<Pick<Request, "headers" | "tls" | "agent">> {
    const options: RequestOptions = {};
    await this.config.applyToHTTPSOptions(options).catch((thrown: unknown) => {
      throw transientFailure(`Logging in to Kubernetes failed (${errorKind(thrown)}).`, LOGIN_HINT);
    });
    const { agent, headers: given, ...tls } = options;
    // The client makes a new agent each time, which closes its connection after one request. So one
    // is kept, with its connections open, for as long as the certificates are the same.
    if (!isDeepStrictEqual(tls, this.connection?.tls)) {
      const kept =
        typeof agent === "object" ? Object.assign(agent, { keepAlive: true }) : undefined;
      this.connection = { tls, agent: kept };
    }
    const headers = { ...(given as Request["headers"]) };
    if (this.tokenFile) {
      try {
        headers["Authorization"] = `Bearer ${await readTokenFile(this.tokenFile, LOGIN_HINT)}`;
      } catch (thrown) {
        // As in kubectl, a user's `token` stands in for a `tokenFile` that cannot be read.
        if (!headers["Authorization"]) throw thrown;
      }
    }
    return { ...this.connection, headers };
  }
}

/**
 * The cluster of the files in `KUBECONFIG`, or else of the pod's service account. With neither, it
 * fails: the client's own default would go on to `~/.kube/config`, and then to localhost.
 */
export async function findCluster(source: string): Promise<Cluster> {
  const { KubeConfig } = await import("@kubernetes/client-node").catch((thrown: unknown) => {
    throw unloadedEsmPeer("@kubernetes/client-node", "confold/sources/kubernetes", thrown);
  });
  const { KUBECONFIG, KUBERNETES_SERVICE_HOST } = process.env;
  if (!KUBECONFIG && !KUBERNETES_SERVICE_HOST) {
    const hint = "Outside a pod, set KUBECONFIG or pass the kubeConfig option.";
    throw new StoreFailure("No cluster is known.", { hint });
  }
  const config = new KubeConfig();
  const merged = KUBECONFIG ? await readKubeconfig(source, KUBECONFIG) : undefined;
  try {
    if (merged) config.loadFromString(JSON.stringify(merged.document));
    else config.loadFromCluster();
  } catch (thrown) {
    const message = `The kubeconfig could not be read (${errorKind(thrown)}).`;
    throw usageError(source, message, "Check KUBECONFIG.");
  }
  if (merged) return new Cluster(source, config, merged.tokenFile);
  // The pod's user has only a token file, which `Cluster` reads in place of the client.
  config.users = config.users.map(({ name }) => ({ name }));
  return new Cluster(source, config, SERVICE_ACCOUNT_TOKEN);
}
