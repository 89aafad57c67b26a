import { expect, test } from "vitest";
import { kubernetes, type KubernetesOptions } from "../../../runtime/remote/kubernetes.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { kubernetesStandIn } from "./stand-ins/kubernetes.js";
import { json, status, type Handler } from "./stand-ins/server.js";

const MAP = "shop/configmaps/app";

async function start(base?: string) {
  const store = await kubernetesStandIn();
  const open = (options: KubernetesOptions = { configMap: "app" }) =>
    kubernetes({ kubeConfig: store.kubeConfig, interval: 600_000, ...options });
  return { ...store, ...(await app(base)), open };
}

test("a Secret is decoded and masked, and serves placeholders", async () => {
  const { load, open, set } = await start('db: {user: a, name: b}\npem: "${secret:tls.crt}"');
  set("other/secrets/app", { DB_USER: "é\n", DB_NAME: "", "tls.crt": "PEM" });
  const source = open({ secret: "app", namespace: "other" });
  const config = await load(source, { strict: true });
  expect(config.values).toEqual({ db: { user: "é\n", name: "" }, pem: "PEM" });
  expect(config.explain("db.user").value).toBe("[secret]");
  expect((await load([], { secrets: source })).get("pem")).toBe("PEM");
});

test("an entry is a document if it is named, or is alone and no key", async () => {
  const { load, open, set } = await start("port: 1\napp: {env: a}");
  set(MAP, { "a.yaml": "port: 2", "b.toml": "port = 3" });
  expect((await load(open({ configMap: "app", key: "b.toml" }))).get("port")).toBe(3);
  expect((await load(open())).warnings).toHaveLength(2);
  set(MAP, { "a.yaml": "port: 2" });
  expect((await load(open())).get("port")).toBe(2);
  set(MAP, { "app.env": "b" });
  expect((await load(open())).get("app.env")).toBe("b");
});

test("an empty ConfigMap sets nothing; a missing one, or a missing entry, is an error", async () => {
  const { load, open, set } = await start();
  expect((await failure(() => load(open()))).message).toContain("configmaps/app does not exist");
  expect((await load(open({ configMap: "app", optional: true }))).warnings).toEqual([]);
  set(MAP, {});
  expect((await load(open())).warnings).toEqual([]);
  expect((await failure(() => load(open({ configMap: "app", key: "a" })))).message).toContain(
    "app/a does not exist",
  );
});

test("a watch follows an object older than the server's history, and outlasts its deletion", async () => {
  const { watch, open, set, state, server } = await start();
  set(MAP, { SERVER_PORT: "81" });
  state.oldest = state.version += 50;
  const { live, reaches, errors } = await watch(open());
  await eventually(server.waiting).toBe(1);
  expect(server.calls).toHaveLength(3);
  set(MAP);
  await eventually(() => errors.join()).toContain("does not exist");
  expect(live.current.get("server.port")).toBe(81);
  set(MAP, { SERVER_PORT: "82" });
  await reaches("server.port", 82);
});

test.each<[string, Handler]>([
  ["410 as a status", status(410)],
  [
    "410 as an event",
    (_, response) => json(response, 200, { type: "ERROR", object: { kind: "Status", code: 410 } }),
  ],
  ["half an event", (_, response) => response.end('{"type": "MODI')],
  ["a broken stream", (_, response) => response.write("{", () => response.destroy())],
  ["the server's own time-out", (_, response) => response.end()],
])("after %s the watcher catches up quietly", async (_, fault) => {
  const { watch, open, set, server } = await start();
  set(MAP, { SERVER_PORT: "81" });
  const object = { kind: "ConfigMap", metadata: { resourceVersion: "101" } };
  server.next.push(
    (_, response) => json(response, 200, object),
    (_, response) => json(response, 200, { metadata: object.metadata, items: [object] }),
    fault,
  );
  const { reaches, errors } = await watch(open());
  await reaches("server.port", 81);
  await eventually(server.waiting).toBe(1);
  expect(errors).toEqual([]);
});

test("a role that may only get is told so, and its watcher polls", async () => {
  const { watch, open, set, state } = await start();
  state.verbs = ["get"];
  set(MAP, {});
  const { reaches, errors } = await watch(open({ configMap: "app", interval: 200 }));
  await eventually(() => errors.join()).toContain("may list and watch this ConfigMap");
  set(MAP, { SERVER_PORT: "82" });
  await reaches("server.port", 82);
});

test("an idle watch keeps its one connection", async () => {
  const { watch, open, set, server } = await start();
  set(MAP, {});
  // The stand-in ends the first watch after two seconds, as it is asked to.
  const { errors } = await watch(open({ configMap: "app", interval: 3700 }));
  await eventually(() => server.calls.length).toBe(6);
  expect(server.calls[2]?.url.searchParams.get("timeoutSeconds")).toBe("2");
  expect(server.connections).toBe(1);
  expect(errors).toEqual([]);
});

test("a watch that is always closed at once is reported, and tried less and less often", async () => {
  const { watch, open, server } = await start();
  const object = { kind: "ConfigMap", metadata: { resourceVersion: "1" } };
  server.always = ({ url }, response) =>
    url.searchParams.has("watch")
      ? response.end()
      : json(response, 200, { ...object, items: [object] });
  const began = performance.now();
  const { errors } = await watch(open());
  await eventually(() => errors.length).toBeGreaterThan(2);
  expect(errors[0]).toContain("was closed at once");
  // The pause after the nth failure is at least 50 ms times 2 to the n.
  const rounds = Math.log2((performance.now() - began) / 50 + 2) + 1;
  expect(server.calls.length).toBeLessThanOrEqual(3 * rounds);
});
