import { base64, json, serve } from "./server.js";

/** After Consul's "Blocking Queries" page, and the KV endpoint in its agent's source. */
export async function consulStandIn() {
  const state = {
    index: 10,
    filtered: false,
    isPublic: false,
    keys: new Map<string, string | Uint8Array>(),
  };
  const server = await serve(({ url, headers }, response) => {
    const token = headers["x-consul-token"];
    if (token && token !== server.credential) return response.writeHead(403).end("ACL not found");
    const wanted = decodeURIComponent(url.pathname.replace("/v1/kv/", ""));
    const answer = () => {
      // Without a token, the keys are left out and the reply does not say so.
      const pairs = [...(token || state.isPublic ? state.keys : [])]
        .filter(([key]) =>
          url.searchParams.has("recurse") ? key.startsWith(wanted) : key === wanted,
        )
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([Key, value]) => ({ Key, Flags: 0, Value: base64(value) || null }));
      const meta = {
        "x-consul-index": state.index,
        ...(state.filtered && { "x-consul-results-filtered-by-acls": "true" }),
      };
      return pairs.length ? json(response, 200, pairs, meta) : response.writeHead(404, meta).end();
    };
    const index = Number(url.searchParams.get("index"));
    if (!index || state.index > index) return answer();
    const timer = setTimeout(answer, parseInt(url.searchParams.get("wait") ?? "300000"));
    response.on("close", () => clearTimeout(timer));
    return server.whileOpen(response, () => state.index > index && answer());
  });
  const set = (key: string, value?: string | Uint8Array) => {
    if (value === undefined) state.keys.delete(key);
    else state.keys.set(key, value);
    state.index++;
    server.changed();
  };
  return { server, state, set };
}
