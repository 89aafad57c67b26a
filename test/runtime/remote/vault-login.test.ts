import { inspect } from "node:util";
import { expect, test } from "vitest";
import { vault, type VaultLogin, type VaultOptions } from "../../../runtime/remote/vault.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { TOKEN } from "./stand-ins/server.js";
import { vaultStandIn } from "./stand-ins/vault.js";

const APP_ROLE = { method: "approle", roleId: "shop", secretId: TOKEN } as const;
const DATABASE = { mount: "database", kv: 1, path: "creds/shop", at: "db" } as const;
const DB = "db: { username: a, password: b }";

async function start(base?: string) {
  const store = await vaultStandIn();
  store.set("secret/app", { SERVER_PORT: 81 });
  const open = (options?: Partial<VaultOptions>) =>
    vault({ address: store.server.address, login: APP_ROLE, path: "app", ...options });
  return { ...store, ...(await app(base)), open };
}

test.each<[VaultLogin, string, object]>([
  [APP_ROLE, "approle", { role_id: "shop", secret_id: TOKEN }],
  [
    {
      ...APP_ROLE,
      roleId: () => "shop\n",
      secretId: () => Promise.resolve(`${TOKEN}\n`),
      mount: "/auth/ci/",
    },
    "ci",
    { role_id: "shop", secret_id: TOKEN },
  ],
  [
    { method: "kubernetes", role: "shop", jwt: () => TOKEN },
    "kubernetes",
    { role: "shop", jwt: TOKEN },
  ],
])("%j logs in once for many loads", async (login, mount, body) => {
  const { load, open, server, tokens, set } = await start();
  set("team/secret/app", { SERVER_PORT: 82 });
  const source = open({ login, namespace: "team" });
  for (let round = 0; round < 3; round++) expect((await load(source)).get("server.port")).toBe(82);
  expect(tokens.size).toBe(1);
  const [first] = server.calls;
  expect(first?.url.pathname).toBe(`/v1/auth/${mount}/login`);
  expect(first?.headers["x-vault-namespace"]).toBe("team");
  expect(JSON.parse(first?.body ?? "")).toEqual(body);
});

test("the secrets of one source share a login, also after a revocation", async () => {
  const { load, open, set, tokens, revokeTokens } = await start(
    "a: ${secret:x#v}${secret:y#v}${secret:z#v}",
  );
  for (const name of "xyz") set(`secret/${name}`, { v: name });
  const secrets = open({ path: undefined, retries: 0 });
  expect((await load([], { secrets })).get("a")).toBe("xyz");
  expect(tokens.size).toBe(1);
  revokeTokens();
  expect((await load([], { secrets })).get("a")).toBe("xyz");
  expect(tokens.size).toBe(2);
});

test("a login function runs again only when its token is refused", async () => {
  const { load, open, logIn, tokens, revokeTokens } = await start();
  const source = open({ login: () => logIn().client_token, retries: 0 });
  await load(source);
  await load(source);
  expect(tokens.size).toBe(1);
  revokeTokens();
  expect((await load(source)).get("server.port")).toBe(81);
  expect(tokens.size).toBe(2);
});

test("a login function that hangs once holds up no later one", async () => {
  const { load, open, logIn } = await start();
  const results = [new Promise<string>(() => undefined)];
  const source = open({ login: () => results.pop() ?? logIn().client_token, timeout: 1000 });
  expect((await load(source)).get("server.port")).toBe(81);
});

test.each<[VaultLogin, string]>([
  [{ ...APP_ROLE, secretId: `wrong-${TOKEN}` }, "A secret ID can expire"],
  [{ ...APP_ROLE, secretId: () => "\n" }, "The secretId function gave an empty value."],
  [{ ...APP_ROLE, secretId: (() => Buffer.from(TOKEN)) as never }, 'pass "utf8" to readFile'],
  [{ method: "kubernetes", role: "a", jwt: `wrong-${TOKEN}` }, "bound to this service account"],
  [() => Promise.reject(new Error(TOKEN)), "The login function failed"],
])("a login that fails says what to check, without its credentials: %j", async (login, words) => {
  const { load, open } = await start();
  const error = await failure(() => load(open({ login, retries: 0 })));
  expect(error.message).toContain(words);
  expect(inspect(error, { depth: 9 })).not.toContain(TOKEN);
});

test.each<[object, string]>([
  [{ token: TOKEN }, "either login or token"],
  [{ login: { method: "aws" } }, "pass a function"],
  [{ login: { method: "approle", secretId: "a" } }, "login.roleId must be text"],
  [{ login: { ...APP_ROLE, secretId: "" } }, "login.secretId must be text"],
  [{ login: { method: "kubernetes" } }, "login.role must be text"],
  [{ login: { ...APP_ROLE, mount: "../sys" } }, ". or .."],
])("bad login options are refused at once: %j", async (options, words) => {
  const create = () => vault({ address: "http://127.0.0.1:1", login: APP_ROLE, ...options });
  expect((await failure(create)).message).toContain(words);
});

test("keys and placeholders get the two halves of one leased secret", async () => {
  const { load, open, leases } = await start(
    `${DB}\nurl: \${secret:creds/shop#username}/\${secret:password}`,
  );
  const source = open(DATABASE);
  await load(source);
  expect((await load(source)).values).toEqual({
    db: { username: "user-1", password: "password of user-1" },
    url: "user-1/password of user-1",
  });
  expect(leases.size).toBe(1);
});

test.each(["revokeLeases", "revokeTokens"] as const)(
  "after %s, a watcher gets new credentials",
  async (revoke) => {
    const store = await start(DB);
    const { reaches, errors } = await store.watch(store.open({ ...DATABASE, interval: 10 }));
    await eventually(() => store.server.calls.length).toBeGreaterThan(4);
    store[revoke]();
    await reaches("db.username", "user-2");
    expect(errors).toEqual([]);
  },
);

test("with the token option a lease is kept too, until the token changes", async () => {
  const { load, open, logIn, tokens } = await start(DB);
  let token = logIn().client_token;
  const source = open({ ...DATABASE, login: undefined, token: () => token });
  await load(source);
  expect((await load(source)).get("db.username")).toBe("user-1");
  token = logIn().client_token;
  expect((await load(source)).get("db.username")).toBe("user-2");
  expect(tokens.size).toBe(2);
});
