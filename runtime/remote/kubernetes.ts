import type { RequestOptions } from "node:https";
import type { Source, SourceContext } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { unloadedEsmPeer } from "../missing-peer.js";
import { isNamedByPlaceholder } from "../sources/single-value.js";
import { entryText } from "./shared/entries.js";
import {
  errorKind,
  StoreFailure,
  transientFailure,
  unexpectedReply,
  usageError,
} from "./shared/failure.js";
import { keysOfEntry } from "./shared/layers.js";
import { eitherText, toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseObject, type Reply } from "./shared/reply.js";
import { parseAddress, send, urlBelow, type Query, type Request } from "./shared/request.js";
import type { Content, Entry, Store, StoredDocument, StoreState } from "./shared/store.js";

// The official Kubernetes client only finds the cluster and logs in. The requests go through
// `send`, so that they keep to the shared policy.

/** A `KubeConfig` of @kubernetes/client-node, described here so that the types need no peer. */
interface KubeConfigLike {
  getCurrentCluster(): { readonly server: string; readonly skipTLSVerify?: boolean } | null;
  getCurrentContext(): string;
  getContextObject(name: string): { readonly namespace?: string | undefined } | null;
  applyToHTTPSOptions(options: RequestOptions): Promise<void>;
}

export interface KubernetesOptions extends Omit<RemoteOptions, "secret"> {
  /** The name of a ConfigMap. Give either this or `secret`. */
  configMap?: string | undefined;
  /** The name of a Secret. */
  secret?: string | undefined;
  /** By default, the namespace of the current context, or of the pod. */
  namespace?: string | undefined;
  /** The entry that holds a whole document. Without it, each entry is one value. */
  key?: string | undefined;
  /** The document's format, if neither the entry's extension nor its content tells. */
  format?: string | undefined;
  /** A `KubeConfig`. By default, the files in `KUBECONFIG`, or else the pod's service account. */
  kubeConfig?: KubeConfigLike | undefined;
}

/** The fields that we read of a ConfigMap, a Secret, a list of them, or an error's Status. */
interface ApiObject {
  kind?: string;
  metadata?: { resourceVersion?: string };
  data?: Record<string, string | null> | null;
  binaryData?: Record<string, string | null> | null;
  items?: ApiObject[] | null;
  code?: number;
}

/** The API server's answer when a watch starts at a version that has left its history. */
const GONE = 410;

/** Reads a ConfigMap or Secret through the API server. A Secret also serves `${secret:entry}`. */
export function kubernetes(options: KubernetesOptions): Source {
  const policy = toPolicy("kubernetes", { ...options, secret: options.secret !== undefined });
  const name = eitherText(policy.name, options, ["configMap", "secret"]);
  const [kind, resource] = policy.secret ? ["Secret", "secrets"] : ["ConfigMap", "configmaps"];
  const scope = options.namespace ? `${options.namespace}/` : "";
  const place = `${policy.name}:${scope}${resource}/${name}`;
  const getHint = `Check the login, and that its role may get this ${kind}.`;
  const watchHint = `Check the login, and that its role may list and watch this ${kind}.`;
  let config = options.kubeConfig;

  /** Requests `path` within the namespace. It logs in each time, because tokens rotate. */
  async function get(path: string, query: Query, signal: AbortSignal): Promise<Reply> {
    config ??= await findKubeConfig(policy.name);
    const server = serverOf(config, policy.name);
    const login = await logIn(config);
    const namespace =
      options.namespace ?? config.getContextObject(config.getCurrentContext())?.namespace;
    const apiPath = `api/v1/namespaces/${namespace?.trim() || "default"}/${path}`;
    return send(policy, { ...login, url: urlBelow(server, apiPath, query), signal });
  }

  function toEntries(data: ApiObject["data"], encoding: BufferEncoding): Entry[] {
    return Object.entries(data ?? {}).map(([key, text]) => {
      return { name: key, value: Buffer.from(text ?? "", encoding), place: `${place}/${key}` };
    });
  }

  function asDocument(entry: Entry): StoredDocument {
    return { content: entry.value as Buffer, place: entry.place, format: options.format };
  }

  function toContent({ data, binaryData }: ApiObject): Content | undefined {
    const encoding = policy.secret ? "base64" : "utf8";
    const entries = [...toEntries(data, encoding), ...toEntries(binaryData, "base64")];
    if (options.key === undefined) return entries;
    const chosen = entries.find((entry) => entry.name === options.key);
    return chosen && asDocument(chosen);
  }

  async function readObject(signal: AbortSignal): Promise<StoreState> {
    const reply = await get(`${resource}/${name}`, {}, signal);
    const object: ApiObject = parseObject(await reply.bytes());
    // The API server's own 404 holds a Status. A proxy's 404 must not count as a missing object.
    if (reply.status === 404 && object.kind === "Status") return { content: undefined };
    if (reply.status !== 200) throw reply.failure(getHint);
    if (object.kind !== kind) throw unexpectedReply(reply.place, "Kubernetes");
    return { content: toContent(object), version: object.metadata?.resourceVersion };
  }

  async function waitForChange({ version }: StoreState, signal: AbortSignal): Promise<void> {
    // The version of an object that seldom changes is soon too old to watch from. So list the
    // object first, and watch from the version of the list, which is always current.
    const fieldSelector = `metadata.name=${name}`;
    const listing = await get(resource, { fieldSelector }, signal);
    if (listing.status !== 200) throw listing.failure(watchHint);
    const { items, metadata }: ApiObject = parseObject(await listing.bytes());
    const resourceVersion = metadata?.resourceVersion;
    if (!resourceVersion) throw unexpectedReply(listing.place, "Kubernetes");
    if (items?.[0]?.metadata?.resourceVersion !== version) return;

    const reply = await get(resource, { fieldSelector, watch: "true", resourceVersion }, signal);
    if (reply.status === GONE) return;
    if (reply.status !== 200) throw reply.failure(watchHint);
    for await (const line of reply.lines()) {
      const { type, object } = parseObject(line) as { type?: string; object?: ApiObject };
      if (type === "BOOKMARK") continue;
      if (type && (type !== "ERROR" || object?.code === GONE)) return;
      throw transientFailure(`The watch of ${place} broke off.`);
    }
  }

  /**
   * Reads an only entry such as `app.yaml`, which kubectl's --from-file makes, as a document. It
   * stays an entry if a key or a placeholder has its name, as the key `app.env` might.
   */
  function interpret(entries: Entry[], context: SourceContext): Content {
    const [only, ...others] = entries;
    if (!only || others.length || !isConfigFile(only.name)) return entries;
    const setsKey = keysOfEntry(only.name, policy.at, context).paths.length > 0;
    return setsKey || isNamedByPlaceholder(only.name, context) ? entries : asDocument(only);
  }

  const store: Store = {
    place: options.key === undefined ? place : `${place}/${options.key}`,
    read: (retry) => retry(readObject),
    waitForChange,
    interpret,
  };
  if (!policy.secret) return remoteSource(policy, store);
  return remoteSource(policy, store, async (entry, read) => entryText(await read(store), entry));
}

/**
 * Loads the files in `KUBECONFIG`, or else the pod's service account. With neither, it fails: the
 * client's own default would go on to `~/.kube/config`, and then to localhost.
 */
async function findKubeConfig(source: string): Promise<KubeConfigLike> {
  const { KubeConfig } = await import("@kubernetes/client-node").catch((thrown: unknown) => {
    throw unloadedEsmPeer("@kubernetes/client-node", "confold/sources/kubernetes", thrown);
  });
  const { KUBECONFIG, KUBERNETES_SERVICE_HOST } = process.env;
  if (!KUBECONFIG && !KUBERNETES_SERVICE_HOST) {
    const hint = "Outside a pod, set KUBECONFIG or pass the kubeConfig option.";
    throw new StoreFailure("No cluster is known.", { hint });
  }
  const config = new KubeConfig();
  try {
    if (KUBECONFIG) config.loadFromDefault();
    else config.loadFromCluster();
  } catch (thrown) {
    const message = `The kubeconfig could not be read (${errorKind(thrown)}).`;
    throw usageError(source, message, "Check KUBECONFIG.");
  }
  return config;
}

/** The address of the current cluster's API server. */
function serverOf(config: KubeConfigLike, source: string): URL {
  const cluster = config.getCurrentCluster();
  if (!cluster)
    throw usageError(source, "The kubeconfig has no current cluster.", "Set its current context.");
  const url = parseAddress(source, "server of the kubeconfig", cluster.server);
  if (url.protocol === "https:" || cluster.skipTLSVerify) return url;
  const hint = "Use https, or set insecure-skip-tls-verify for this cluster.";
  throw usageError(source, "The Kubernetes client refuses a server without TLS.", hint);
}

/** The credentials and TLS settings for one request, which the client writes into an object. */
async function logIn(config: KubeConfigLike): Promise<Pick<Request, "headers" | "tls">> {
  const tls: RequestOptions = {};
  await config.applyToHTTPSOptions(tls).catch((thrown: unknown) => {
    const hint = "Check the service account's token, or the user in the kubeconfig.";
    throw transientFailure(`Logging in to Kubernetes failed (${errorKind(thrown)}).`, hint);
  });
  return { headers: { ...(tls.headers as Request["headers"]) }, tls };
}
