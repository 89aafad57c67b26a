import type { Source } from "../core/internal.js";
import { isConfigFile } from "../formats/parse.js";
import { isAskedFor } from "../sources/single-value.js";
import { connectTo, findKubeConfig, type KubeConfigLike } from "./clients/kube-config.js";
import { keysOfEntry } from "./layers/entries.js";
import { fieldText } from "./layers/fields.js";
import { StoreFailure, unexpectedReply } from "./policy/failure.js";
import { eitherOption, toPolicy, type RemoteOptions } from "./policy/options.js";
import { remoteSource } from "./store/remote-source.js";
import type { Content, Snapshot, Store } from "./store/store.js";
import { urlBelow } from "./transport/address.js";
import { parseObject } from "./transport/body.js";
import type { Reply } from "./transport/reply.js";
import { send } from "./transport/request.js";

export interface KubernetesOptions extends Omit<RemoteOptions, "secret"> {
  /** The name of a ConfigMap. Give either this or `secret`. */
  configMap?: string | undefined;
  /** The name of a Secret. */
  secret?: string | undefined;
  /** That of the current context, or of the pod, by default. */
  namespace?: string | undefined;
  /** The entry that holds a whole document. Without it, each entry is one value. */
  key?: string | undefined;
  /** The document's format, if neither the entry's extension nor its content tells. */
  format?: string | undefined;
  /** A `KubeConfig`. By default, the files in `KUBECONFIG`, or else the pod's service account. */
  kubeConfig?: KubeConfigLike | undefined;
}

/** A ConfigMap, a Secret, a list of them, or a Status. */
interface ApiObject {
  kind?: string;
  metadata?: { resourceVersion?: string };
  data?: Record<string, string | null> | null;
  binaryData?: Record<string, string | null> | null;
  items?: ApiObject[] | null;
  code?: number;
}

/** A ConfigMap or Secret, through the API server. A Secret also serves `${secret:entry}`. */
export function kubernetes(options: KubernetesOptions): Source {
  const policy = toPolicy("kubernetes", { ...options, secret: options.secret !== undefined });
  const [, name] = eitherOption(policy.name, options, ["configMap", "secret"]);
  const [kind, resource] = policy.secret ? ["Secret", "secrets"] : ["ConfigMap", "configmaps"];
  const place = `${policy.name}:${options.namespace ? `${options.namespace}/` : ""}${resource}/${name}`;
  const access = (verbs: string): string =>
    `Check the login, and that its role may ${verbs} this ${kind}.`;
  let config = options.kubeConfig;

  const get = async (
    path: string,
    query: Record<string, string>,
    signal: AbortSignal,
  ): Promise<Reply> => {
    config ??= await findKubeConfig(policy.name);
    const { url, ...login } = await connectTo(config, policy.name);
    const namespace =
      options.namespace ?? config.getContextObject(config.getCurrentContext())?.namespace;
    const below = `api/v1/namespaces/${namespace?.trim() || "default"}/${path}`;
    return send({ ...login, url: urlBelow(url, below, query), maxBytes: policy.maxBytes, signal });
  };

  const toContent = ({ data, binaryData }: ApiObject): Content | undefined => {
    const decode = (table: ApiObject["data"], encoding: BufferEncoding): [string, Buffer][] =>
      Object.entries(table ?? {}).map(([key, text]) => [key, Buffer.from(text ?? "", encoding)]);
    const pairs = [
      ...decode(data, policy.secret ? "base64" : "utf8"),
      ...decode(binaryData, "base64"),
    ];
    const entries = pairs.map(([key, value]) => ({ name: key, value, place: `${place}/${key}` }));
    if (options.key === undefined) return entries;
    const file = entries.find((each) => each.name === options.key);
    return file && { content: file.value, place: file.place, format: options.format };
  };

  const readObject = async (signal: AbortSignal): Promise<Snapshot> => {
    const reply = await get(`${resource}/${name}`, {}, signal);
    const object: ApiObject = parseObject(await reply.bytes());
    if (reply.status === 404 && object.kind === "Status") return { content: undefined };
    if (reply.status !== 200) throw reply.failure(access("get"));
    if (object.kind !== kind) throw unexpectedReply(reply.place, "Kubernetes");
    return { content: toContent(object), version: object.metadata?.resourceVersion };
  };

  const waitForChange = async ({ version }: Snapshot, signal: AbortSignal): Promise<void> => {
    // An object's own version soon falls out of the server's history. That of a list is current.
    const fieldSelector = `metadata.name=${name}`;
    const listing = await get(resource, { fieldSelector }, signal);
    if (listing.status !== 200) throw listing.failure(access("list and watch"));
    const { items, metadata }: ApiObject = parseObject(await listing.bytes());
    const resourceVersion = metadata?.resourceVersion;
    if (!resourceVersion) throw unexpectedReply(listing.place, "Kubernetes");
    if (items?.[0]?.metadata?.resourceVersion !== version) return;

    const reply = await get(resource, { fieldSelector, watch: "true", resourceVersion }, signal);
    if (reply.status === 410) return;
    if (reply.status !== 200) throw reply.failure(access("list and watch"));
    for await (const line of reply.lines()) {
      const { type, object } = parseObject(line) as { type?: string; object?: ApiObject };
      if (type === "BOOKMARK") continue;
      if (type && (type !== "ERROR" || object?.code === 410)) return;
      throw new StoreFailure(`The watch of ${place} broke off.`, { transient: true });
    }
  };

  const store: Store = {
    place: options.key === undefined ? place : `${place}/${options.key}`,
    read: (attempt) => attempt(readObject),
    waitForChange,
    // A lone `app.yaml` is what kubectl's --from-file makes, but a lone `app.env` may be a key.
    interpret(entries, context) {
      const [lone, ...others] = entries;
      if (!lone || others.length || !isConfigFile(lone.name)) return entries;
      if (keysOfEntry(lone.name, policy.at, context).paths.length) return entries;
      if (isAskedFor(lone.name, context)) return entries;
      return { content: lone.value as Buffer, place: lone.place, format: options.format };
    },
  };
  if (!policy.secret) return remoteSource(policy, store);
  return remoteSource(policy, store, async (entry, open) => fieldText(await open(store), entry));
}
