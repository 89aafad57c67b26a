import { base64, json, serve } from "./server.js";

/** The JSON gateway, as etcd 3.4 answers. The integration tests use the real one. */
export async function etcdStandIn() {
  const state = { revision: 1, compacted: 0, keys: new Map<string, string>() };
  const decode = (text = "") => Buffer.from(text, "base64").toString();
  const server = await serve(({ url, headers, body }, response) => {
    const request = JSON.parse(body);
    const header = { revision: String(state.revision) };
    if (url.pathname === "/v3/auth/authenticate") {
      if (request.password === server.credential)
        return json(response, 200, { header, token: server.credential });
      return json(response, 400, {
        error: "etcdserver: authentication failed, invalid user ID or password",
      });
    }
    if (headers.authorization !== server.credential)
      return json(response, 401, { error: "etcdserver: invalid auth token" });
    if (url.pathname === "/v3/kv/range") {
      const [start, end] = [decode(request.key), decode(request.range_end)];
      const kvs = [...state.keys]
        .filter(([key]) => key === start || (key > start && key < end))
        .map(([key, value]) => ({ key: base64(key), value: base64(value) || undefined }));
      return json(response, 200, { header, ...(kvs.length && { kvs }) });
    }
    const send = (result: object) =>
      response.write(`${JSON.stringify({ result: { header, ...result } })}\n`);
    const start = Number(request.create_request.start_revision);
    send({ created: true });
    if (start < state.compacted)
      return send({ canceled: true, compact_revision: String(state.compacted) });
    const tell = () => state.revision >= start && send({ events: [{ kv: {} }] });
    tell();
    return server.whileOpen(response, tell);
  });
  const set = (key: string, value?: string) => {
    if (value === undefined) state.keys.delete(key);
    else state.keys.set(key, value);
    state.revision++;
    server.changed();
  };
  return { server, state, set };
}
