import type { Source, SourceContext } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { isNamedByPlaceholder } from "../sources/single-value.js";
import { Cluster, findCluster, type KubeConfigLike } from "./kubernetes/cluster.js";
import { urlBelow, type Query } from "./shared/address.js";
import { entryText } from "./shared/entries.js";
import { transientFailure, unexpectedReply } from "./shared/failure.js";
import { keysOfEntry } from "./shared/layers.js";
import { eitherText, toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseObject, type Reply } from "./shared/reply.js";
import { send } from "./shared/request.js";
import type { Content, Entry, Store, StoredDocument, StoreState } from "./shared/store.js";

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
/** A watch that ends sooner, and without an event, has failed. client-go draws the line here too. */
const SHORTEST_WATCH_MS = 1000;
const PROXY_HINT = "Check that any proxy on the way lets a reply stay open.";

/** Reads a ConfigMap or Secret through the API server. A Secret also serves `${secret:entry}`. */
export function kubernetes(options: KubernetesOptions): Source {
  const policy = toPolicy("kubernetes", { ...options, secret: options.secret !== undefined });
  const name = eitherText(policy.name, options, ["configMap", "secret"]);
  const [kind, resource] = policy.secret ? ["Secret", "secrets"] : ["ConfigMap", "configmaps"];
  const scope = options.namespace ? `${options.namespace}/` : "";
  const place = `${policy.name}:${scope}${resource}/${name}`;
  const getHint = `Check the login, and that its role may get this ${kind}.`;
  const watchHint = `Check the login, and that its role may list and watch this ${kind}.`;
  let cluster = options.kubeConfig && new Cluster(policy.name, options.kubeConfig);
  const prepare = async (): Promise<Cluster> => (cluster ??= await findCluster(policy.name));

  /** Requests `path` within the namespace. */
  async function get(path: string, query: Query, signal: AbortSignal): Promise<Reply> {
    const current = await prepare();
    const server = current.server();
    const namespace = options.namespace ?? current.namespace();
    const apiPath = `api/v1/namespaces/${namespace?.trim() || "default"}/${path}`;
    const login = await current.logIn();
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

    const start = performance.now();
    if (await watchForEvent({ fieldSelector, resourceVersion }, signal)) return;
    // A watch that is closed at once would otherwise be opened again and again, with no error.
    if (performance.now() - start < SHORTEST_WATCH_MS)
      throw transientFailure(`The watch of ${place} was closed at once.`, PROXY_HINT);
  }

  /** Resolves to true at the first change, and to false if the server ends the watch without one. */
  async function watchForEvent(query: Query, signal: AbortSignal): Promise<boolean> {
    // The server should end the watch before the watcher does, since that keeps the connection.
    const seconds = Math.floor((policy.interval * 0.8) / 1000);
    const timeoutSeconds = seconds * 1000 > SHORTEST_WATCH_MS ? String(seconds) : undefined;
    const reply = await get(resource, { ...query, watch: "true", timeoutSeconds }, signal);
    if (reply.status === GONE) return false;
    if (reply.status !== 200) throw reply.failure(watchHint);
    for await (const line of reply.lines()) {
      const { type, object } = parseObject(line) as { type?: string; object?: ApiObject };
      if (type === "BOOKMARK") continue;
      if (type && type !== "ERROR") return true;
      if (object?.code === GONE) return false;
      throw transientFailure(`The watch of ${place} broke off.`);
    }
    return false;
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
    prepare,
    read: (retry) => retry(readObject),
    waitForChange,
    interpret,
  };
  if (!policy.secret) return remoteSource(policy, store);
  return remoteSource(policy, store, async (entry, read) => entryText(await read(store), entry));
}
