import { expect, test } from "vitest";
import { files } from "../../../runtime/node.js";
import { vault, type VaultOptions } from "../../../runtime/remote/vault.js";
import { failure, sandbox, writeFiles } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { json, status, TOKEN, type Handler } from "./stand-ins/server.js";
import { vaultStandIn } from "./stand-ins/vault.js";

async function start(base?: string) {
  const store = await vaultStandIn();
  const open = (options?: Partial<VaultOptions>) =>
    vault({ address: store.server.address, token: () => Promise.resolve(TOKEN), ...options });
  return { ...store, ...(await app(base)), open };
}

test.each([
  ["secret/a b/prod", {}],
  ["old/a b/prod", { mount: "old/", kv: 1 }],
  ["team/secret/a b/prod", { namespace: "team" }],
] as const)("%s is read and masked", async (id, options) => {
  const { load, open, set } = await start();
  set(id, { DB_USER: "hunter2", db: { maxConn: 7 }, "server/host": "" });
  const config = await load(open({ path: "/a b/prod", ...options }));
  expect(config.values).toMatchObject({
    db: { user: "hunter2", maxConn: 7 },
    server: { host: "" },
  });
  expect(config.dump().db).toMatchObject({ user: "[secret]", maxConn: "[secret]" });
});

test("a number keeps every digit", async () => {
  const { load, open, secrets } = await start();
  secrets.set("secret/app", '{"db_password": 123456789012345678901, "db_user": 1.10}');
  expect((await load(open({ path: "app" }))).get("db")).toMatchObject({
    password: "123456789012345678901",
    user: "1.10",
  });
});

test.each([
  [{ path: "none" }, "vault:secret/none does not exist"],
  [{ path: "deleted" }, "secret/deleted was deleted. Write a new one, or run: vault kv undelete"],
  [{ path: "creds/app", mount: "database" }, "pass kv: 1"],
  [{ path: "app", kv: 1 }, "pass kv: 2"],
  [{ path: "app", mount: "old" }, "KV version 2"],
  [{ path: "app", mount: "other" }, "Check the mount"],
  [{ path: "app", token: "expired" }, "token is still valid"],
] as const)("%j says what to do", async (options, words) => {
  const { load, open, set, secrets } = await start();
  for (const id of ["secret/app", "old/app"]) set(id, {});
  secrets.set("secret/deleted", null);
  expect((await failure(() => load(open(options)))).message).toContain(words);
});

test("an empty secret sets nothing, a node that lags is asked again, and a sealed one is named", async () => {
  const { load, open, set, server } = await start();
  set("secret/app", {});
  server.next.push(status(412));
  expect((await load(open({ path: "app" }))).warnings).toEqual([]);
  server.always = (_, response) => json(response, 503, { errors: ["Vault is sealed"] });
  expect((await failure(() => load(open({ path: "app", retries: 0 })))).message).toContain(
    "Vault is sealed.",
  );
});

test("a destroyed version is told from a deleted one", async () => {
  const { load, open, server } = await start();
  server.always = (_, response) =>
    json(response, 404, { data: { data: null, metadata: { destroyed: true } } });
  expect((await failure(() => load(open({ path: "app" })))).message).toContain("was destroyed");
});

test.each<[string, Handler]>([
  ["a standby's redirect", status(307, { location: "http://127.0.0.1:1/v1/secret/data/app" })],
  [
    "an upgrade of the engine",
    (_, response) =>
      json(response, 400, { errors: ["Upgrading from non-versioned to versioned data."] }),
  ],
])("%s is tried again", async (_, fault) => {
  const { load, open, set, server } = await start();
  set("secret/app", { SERVER_PORT: 81 });
  server.next.push(fault);
  expect((await load(open({ path: "app" }))).get("server.port")).toBe(81);
});

test("a standby that redirects to its own load balancer is tried again", async () => {
  const { load, open, set, server } = await start();
  set("secret/app", { SERVER_PORT: 81 });
  server.next.push(...Array(7).fill(status(307, { location: "/v1/secret/data/app" })));
  expect((await load(open({ path: "app" }))).get("server.port")).toBe(81);
});

test("a KV 1 secret's duration is no lease, so a watcher sees its changes", async () => {
  const { watch, open, set } = await start();
  set("old/app", { SERVER_PORT: 81 });
  const { reaches } = await watch(open({ mount: "old", kv: 1, path: "app", interval: 10 }));
  set("old/app", { SERVER_PORT: 82 });
  await reaches("server.port", 82);
});

const PLACEHOLDERS = 'a: "${secret:own}"\nb: "${secret:db#user}:${secret:db#pass}"';

test.each(["sources", "secrets"])(
  "placeholders are served as one of %s, each secret read once",
  async (role) => {
    const { load, open, set, server } = await start(PLACEHOLDERS);
    set("secret/app", { own: "1" });
    set("secret/db", { user: "u", pass: "p" });
    const config = await load([], { [role]: [open({ path: "app" })], strict: true });
    expect([config.values, config.dump()]).toEqual([
      { a: "1", b: "u:p" },
      { a: "[secret]", b: "[secret]" },
    ]);
    expect(server.calls.filter(({ url }) => url.pathname.endsWith("/db"))).toHaveLength(1);
  },
);

test("a name that Vault lacks is left to the next store", async () => {
  const { load, open } = await start(PLACEHOLDERS);
  expect((await load([], { secrets: [open(), () => "x"] })).values).toEqual({ a: "x", b: "x:x" });
});

test.each(["sources", "secrets"])(
  "a watcher follows the secrets that placeholders name in its %s",
  async (role) => {
    const { watch, open, set } = await start('a: "${secret:db#pass}"');
    set("secret/db", { pass: "old" });
    const { reaches } = await watch([], { [role]: [open({ interval: 10 })] });
    set("secret/db", { pass: "new" });
    await reaches("a", "new");
  },
);

test("an optional store is passed over only until it has served the secret", async () => {
  const { load, open, set, server } = await start('a: "${secret:db#pass}"');
  set("secret/db", { pass: "real" });
  const secrets = [open({ optional: true, retries: 0 }), () => "fallback"];
  server.next.push(status(503));
  expect((await load([], { secrets })).get("a")).toBe("fallback");
  expect((await load([], { secrets })).get("a")).toBe("real");
  server.next.push(status(503));
  expect((await failure(() => load([], { secrets }))).message).toContain("503");
});

test("a secret that no placeholder names any more is no longer followed", async () => {
  const { watch, open, set, state, server } = await start('a: "${secret:db#pass}"');
  set("secret/db", { pass: "old" });
  state.forbidden = ["secret/data/typo"];
  const { root } = sandbox();
  const edit = (name: string) => writeFiles(root, { "prod.yaml": `a: \${secret:${name}#pass}` });
  edit("db");
  const secrets = open({ interval: 10 });
  const { reaches } = await watch(files({ dir: root }), { secrets });
  edit("typo");
  await eventually(() => secrets.isDown?.()).toBe(true);
  edit("db");
  await eventually(() => secrets.isDown?.()).toBe(false);

  set("secret/db", { pass: "new" });
  await reaches("a", "new");
  server.calls.length = 0;
  await eventually(() => server.calls.length).toBeGreaterThan(8);
  expect(server.calls.filter(({ url }) => url.pathname.endsWith("typo"))).toEqual([]);
});
