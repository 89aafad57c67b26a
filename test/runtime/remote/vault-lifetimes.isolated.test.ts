import { expect, test, vi } from "vitest";
import { vault, type VaultOptions } from "../../../runtime/remote/vault.js";
import { failure } from "../../support/sandbox.js";
import { app } from "./app.js";
import { HOUR, MINUTE, simulatedTime } from "./simulated-time.js";
import { json, status, TOKEN, type Handler } from "./stand-ins/server.js";
import { vaultStandIn, type Limits } from "./stand-ins/vault.js";

const DAY = 24 * HOUR;
const hours = (ttl: number, maxTtl: number, renewable = true): Limits => ({
  ttl: ttl * 3600,
  maxTtl: maxTtl * 3600,
  renewable,
});

/** A service that watches leased database credentials. */
async function start(
  prepare: (store: Awaited<ReturnType<typeof vaultStandIn>>) => Partial<VaultOptions>,
  base = "",
) {
  const store = await vaultStandIn();
  const { watch, load } = await app(`db: { username: a, password: b }\n${base}`);
  const { agent, pass } = simulatedTime(vi);
  const source = vault({
    address: store.server.address,
    login: { method: "approle", roleId: "shop", secretId: TOKEN },
    ...{ mount: "database", kv: 1, path: "creds/shop", at: "db", agent },
    ...prepare(store),
  });
  const { live, errors } = await watch(source, { secrets: [source, () => "none"] });
  const isValid = () => store.isValid(live.current.get("db.username"));
  /** Lets time pass, and fails if the config ever holds credentials that the database refuses. */
  const serve = (time: number) => pass(time, () => expect(isValid()).toBe(true));
  return { ...store, source, live, errors, load, pass, serve, isValid };
}

// Each is replaced with 30 to 60% of its TTL left. A lease is also replaced with its token.
test.each([
  ["the default interval", 30_000, hours(1, 8), hours(1, 4), [4, 4], [7, 10]],
  ["an interval longer than the lifetimes", DAY, hours(1, 8), hours(1, 4), [4, 4], [7, 10]],
  ["no maximum within the day", 5 * MINUTE, hours(0.25, 768), hours(0.1, 768), [1, 1], [1, 1]],
  ["a token shorter than its lease", DAY, hours(1, 2), hours(24, 24), [15, 19], [15, 19]],
  ["tokens that cannot be renewed", DAY, hours(6, 6, false), hours(1, 768), [6, 7], [6, 7]],
  ["leases that cannot be renewed", DAY, hours(1, 768), hours(6, 6, false), [1, 1], [6, 7]],
] as const)(
  "over a day with %s, logins and leases follow their lifetimes",
  async (_, interval, tokenLimits, leaseLimits, logins, reads) => {
    const { serve, tokens, leases, state, errors } = await start(({ state }) => {
      Object.assign(state, { tokenLimits, leaseLimits });
      return { interval };
    });
    await serve(DAY);
    expect(tokens.size).toBeGreaterThanOrEqual(logins[0]);
    expect(tokens.size).toBeLessThanOrEqual(logins[1]);
    expect(leases.size).toBeGreaterThanOrEqual(reads[0]);
    expect(leases.size).toBeLessThanOrEqual(reads[1]);
    expect(state.lateUses).toBe(0);
    expect(errors).toEqual([]);
  },
);

test("the token of a login function is renewed too", async () => {
  const { serve, tokens, state } = await start(({ logIn }) => ({
    login: () => logIn().client_token,
    interval: DAY,
  }));
  await serve(DAY);
  expect(tokens.size).toBe(4);
  expect(state.lateUses).toBe(0);
});

test("a policy that forbids renewals and look-ups costs no login at each poll", async () => {
  const { serve, tokens, leases, errors } = await start(({ state }) => {
    state.forbidden = ["auth/token/renew-self", "sys/leases/renew", "sys/leases/lookup"];
    return { interval: MINUTE };
  });
  await serve(6 * HOUR);
  // Without renewals, each lasts 36 minutes or more.
  expect(tokens.size).toBeLessThanOrEqual(22);
  expect(leases.size).toBeLessThanOrEqual(22);
  expect(errors).toEqual([]);
});

test("a forbidden path costs a login an hour, and is read once it is allowed", async () => {
  const { pass, tokens, state, source } = await start(({ state }) => {
    state.forbidden = ["database/creds/other"];
    return { interval: MINUTE, optional: true };
  }, "other: ${secret:creds/other#username}");
  await pass(6 * HOUR);
  // The first six pauses, of 1 to 32 minutes, take about an hour together.
  expect(tokens.size).toBeLessThanOrEqual(14);
  expect(source.isDown?.()).toBe(true);
  state.forbidden = [];
  await pass(2 * MINUTE);
  expect(source.isDown?.()).toBe(false);
});

test("an outage over the time of a renewal costs no credential, at any interval", async () => {
  const { serve, server, leases, errors } = await start(() => ({ interval: DAY }));
  await serve(30 * MINUTE);
  server.always = status(503);
  await serve(25 * MINUTE);
  expect(errors.join()).toContain("503");
  server.always = undefined;
  await serve(HOUR);
  expect(leases.size).toBe(1);
});

test("after an outage that outlasts the lease, no load gets it, and new credentials come at once", async () => {
  const { pass, server, load, source, errors, state, isValid } = await start(() => ({
    interval: DAY,
    retries: 0,
  }));
  server.always = status(503);
  await pass(55 * MINUTE);
  expect((await load(source)).get("db.username")).toBe("user-1");
  await pass(10 * MINUTE);
  expect(errors.at(-1)).toContain("The lease of vault:database/creds/shop has expired.");
  expect((await failure(() => load(source))).message).toContain("has expired");
  server.always = undefined;
  await pass(6000);
  expect(isValid()).toBe(true);
  expect(state.lateUses).toBe(0);
});

test("a login that stops working is reported while the old token still serves", async () => {
  const { serve, server, source, errors, tokens } = await start(({ state }) => {
    state.tokenLimits = hours(6, 6);
    return {};
  });
  server.credential = "another";
  await serve(5 * HOUR);
  expect(errors.join()).toContain("A secret ID can expire");
  expect(source.isDown?.()).toBe(true);
  server.credential = TOKEN;
  await serve(2 * HOUR);
  expect(source.isDown?.()).toBe(false);
  expect(tokens.size).toBe(2);
});

test("a refusal does not cost a token that no login can replace", async () => {
  const { serve, server, state, tokens } = await start(() => ({ interval: 5 * MINUTE }));
  // The secret ID was good for one login.
  server.credential = "another";
  await serve(10 * MINUTE);
  server.next.push(status(403));
  await serve(3 * HOUR);
  expect(tokens.size).toBe(1);
  expect(state.lateUses).toBe(0);
});

test("a secret ID that has expired does not lock its role out, and a new one is tried at once", async () => {
  let secretId = TOKEN;
  const { pass, server, state, revokeTokens, isValid } = await start(() => ({
    login: { method: "approle", roleId: "shop", secretId: () => secretId },
  }));
  server.credential = "another";
  revokeTokens();
  await pass(2 * HOUR);
  const [, second = 0, ...later] = state.wrongLogins;
  const gaps = later.map((time, index) => time - (later[index - 1] ?? second));
  expect(gaps.length).toBeGreaterThan(3);
  expect(Math.min(...gaps)).toBeGreaterThan(15 * MINUTE);
  secretId = "another";
  await pass(MINUTE);
  expect(isValid()).toBe(true);
});

test.each<[string, Handler]>([
  ["a proxy's 404", status(404)],
  ["an empty reply", (_, response) => response.end()],
  ["a refusal", status(403)],
])("%s at the first poll is an outage, and a revoked lease is still noticed", async (_, fault) => {
  const { pass, server, source, revokeLeases, isValid } = await start(({ logIn }) => ({
    login: undefined,
    token: logIn().client_token,
  }));
  server.always = fault;
  await pass(MINUTE);
  expect(source.isDown?.()).toBe(true);
  server.always = undefined;
  revokeLeases();
  await pass(MINUTE);
  expect(isValid()).toBe(true);
});

test("a lease with no time left is replaced", async () => {
  const { pass, server, leases } = await start(() => ({}));
  server.next.push((_, response) => json(response, 200, { data: { ttl: 0 } }));
  await pass(MINUTE);
  expect(leases.size).toBe(2);
});

test("an empty reply does not make the token of a login function last for ever", async () => {
  const { serve, server, tokens, state } = await start(({ logIn }) => ({
    login: () => logIn().client_token,
    interval: 5 * MINUTE,
  }));
  server.next.push(status(403), (_, response) => response.end());
  await serve(3 * HOUR);
  expect(tokens.size).toBe(2);
  expect(state.lateUses).toBe(0);
});

test("a login function that gave a dead token for an hour is asked again within minutes", async () => {
  let token = "";
  const { pass, logIn, revokeTokens, isValid } = await start(({ logIn }) => {
    token = logIn().client_token;
    return { login: () => token };
  });
  revokeTokens();
  await pass(70 * MINUTE);
  token = logIn().client_token;
  await pass(2 * MINUTE);
  expect(isValid()).toBe(true);
});

test("a login function that is slower than the timeout still gets its token used", async () => {
  let delay = 0;
  const { serve, tokens } = await start(({ logIn, state }) => {
    state.tokenLimits = hours(1, 1);
    const login = async () => {
      if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
      return logIn().client_token;
    };
    return { login };
  });
  delay = 6000;
  await serve(HOUR);
  expect(tokens.size).toBeLessThanOrEqual(3);
});
