import { base64, json, serve, TOKEN } from "./server.js";

const failure = (code: number, reason: string) => ({
  kind: "Status",
  status: "Failure",
  reason,
  code,
});

/** After the "Kubernetes API Concepts" page: get, list and watch of ConfigMaps and Secrets. */
export async function kubernetesStandIn() {
  const state = { version: 100, oldest: 0, verbs: ["get", "list", "watch"] };
  const objects = new Map<string, object>();
  const history: { id: string; version: number; type: string; object: unknown }[] = [];
  const server = await serve(({ url, headers }, response) => {
    if (headers.authorization !== `Bearer ${server.credential}`)
      return json(response, 401, failure(401, "Unauthorized"));
    const [namespace = "", resource = "", name] = url.pathname
      .replace("/api/v1/namespaces/", "")
      .split("/");
    const query = Object.fromEntries(url.searchParams);
    const verb = name ? "get" : query.watch ? "watch" : "list";
    if (!state.verbs.includes(verb)) return json(response, 403, failure(403, "Forbidden"));
    const id = [
      namespace,
      resource,
      name ?? query.fieldSelector?.replace("metadata.name=", ""),
    ].join("/");
    const object = objects.get(id);
    if (verb === "get")
      return json(response, object ? 200 : 404, object ?? failure(404, "NotFound"));
    const metadata = { resourceVersion: String(state.version) };
    if (verb === "list") return json(response, 200, { metadata, items: object ? [object] : [] });

    const line = (event: object) => `${JSON.stringify(event)}\n`;
    let seen = Number(query.resourceVersion);
    const tell = () => {
      if (seen < state.oldest)
        return response.end(line({ type: "ERROR", object: failure(410, "Expired") }));
      for (const { type, object } of history.filter(
        (event) => event.id === id && event.version > seen,
      )) {
        response.write(line({ type, object }));
      }
      return (seen = state.version);
    };
    if (query.timeoutSeconds) {
      const timer = setTimeout(() => response.end(), Number(query.timeoutSeconds) * 1000);
      response.on("close", () => clearTimeout(timer));
    }
    response.flushHeaders();
    tell();
    return server.whileOpen(response, tell);
  });

  /** `id` is `namespace/configmaps/name` or `namespace/secrets/name`. */
  const set = (id: string, data?: Record<string, string | Uint8Array>) => {
    const version = ++state.version;
    const isSecret = id.includes("/secrets/");
    const entries = Object.entries(data ?? {}).map(([key, value]) => [
      key,
      isSecret ? base64(value) : value,
    ]);
    const object = {
      kind: isSecret ? "Secret" : "ConfigMap",
      metadata: { resourceVersion: String(version) },
      ...(entries.length && { data: Object.fromEntries(entries) }),
    };
    history.push({
      id,
      version,
      type: data ? (objects.has(id) ? "MODIFIED" : "ADDED") : "DELETED",
      object,
    });
    if (data) objects.set(id, object);
    else objects.delete(id);
    server.changed();
  };
  const kubeconfig = JSON.stringify({
    clusters: [
      { name: "test", cluster: { server: server.address, "insecure-skip-tls-verify": true } },
    ],
    users: [{ name: "test", user: { token: TOKEN } }],
    contexts: [{ name: "test", context: { cluster: "test", user: "test", namespace: "shop" } }],
    "current-context": "test",
  });
  const { KubeConfig } = await import("@kubernetes/client-node");
  const kubeConfig = new KubeConfig();
  kubeConfig.loadFromString(kubeconfig);
  return { server, state, set, kubeconfig, kubeConfig };
}
