import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Source } from "../../../runtime/core/index.js";
import type { RemoteOptions } from "../../../runtime/remote/shared/policy.js";
import { vault } from "../../../runtime/remote/vault.js";
import { sandbox, writeFiles } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { hang, status, TOKEN, type serve } from "./stand-ins/server.js";
import { vaultStandIn } from "./stand-ins/vault.js";
import { STORES } from "./stores.js";

interface Store {
  server: Awaited<ReturnType<typeof serve>>;
  put(this: void, name: string, value: string): unknown;
  open(this: void, settings: Omit<RemoteOptions, "secret">): Source;
  /** Ends the sessions that a login with the old credential began. */
  endSessions?(): void;
}

/** Each takes its credential from `file`, as it would from one that an agent keeps up to date. */
const WAYS_IN: Record<string, (credential: () => string, file: string) => Promise<Store>> = {
  ...STORES,
  async kubernetes(_, file) {
    const store = await STORES.kubernetes();
    const kubeconfig = store.kubeconfig.replace(`"token":"${TOKEN}"`, '"tokenFile":"token"');
    writeFiles(path.dirname(file), { kubeconfig });
    vi.stubEnv("KUBECONFIG", path.join(path.dirname(file), "kubeconfig"));
    onTestFinished(() => void vi.unstubAllEnvs());
    return { ...store, open: (settings) => store.open({ ...settings, kubeConfig: undefined }) };
  },
  async "vault with a login"(secretId) {
    const { server, set, revokeTokens } = await vaultStandIn();
    const login = { method: "approle", roleId: "shop", secretId } as const;
    return {
      server,
      put: (name, value) => set("secret/app", { server: { [name]: value } }),
      open: (settings) => vault({ address: server.address, login, path: "app", ...settings }),
      endSessions: revokeTokens,
    };
  },
};

function refuseCredential(store: Store, refusal: "expired" | "revoked") {
  Object.assign(store.server, { credential: "the-next-credential", refusal });
  store.endSessions?.();
}

const FAULTS: Record<string, (store: Store, file: string) => void> = {
  "an empty credential"(store, file) {
    fs.writeFileSync(file, "\n");
    refuseCredential(store, "expired");
  },
  "a credential whose file is gone"(store, file) {
    fs.rmSync(file);
    refuseCredential(store, "expired");
  },
  "an expired credential": (store) => refuseCredential(store, "expired"),
  "a revoked credential": (store) => refuseCredential(store, "revoked"),
  "an empty reply": ({ server }) => (server.always = (_, response) => response.end()),
  "a reply without content": ({ server }) =>
    (server.always = (_, response) => response.writeHead(204).end()),
  "a proxy's 404": ({ server }) => (server.always = status(404)),
  "a server error": ({ server }) => (server.always = status(503)),
  "a connection that is cut": ({ server }) => (server.always = (_, response) => response.destroy()),
  silence: ({ server }) => (server.always = hang),
};

/** A source that changes when it is told to, and so causes a reload. */
function otherSource() {
  let user = "first";
  let notify = (): void => undefined;
  const source: Source = {
    name: "other",
    read: () => ({ db: { user } }),
    watch(given) {
      notify = given;
      return () => undefined;
    },
  };
  const change = () => {
    user = "second";
    notify();
  };
  return { source, change };
}

describe.each(Object.entries(WAYS_IN))("%s", (_, create) => {
  test.each(Object.entries(FAULTS))("%s costs a running config no value", async (fault, begin) => {
    const file = path.join(sandbox().root, "token");
    fs.writeFileSync(file, TOKEN);
    const store = await create(() => fs.readFileSync(file, "utf8"), file);
    const { server, put } = store;
    put("port", "81");
    // An optional source is the one at risk: a failure of it does not stop a reload.
    const settings = { optional: true, retries: 0, interval: 30 };
    const source = store.open({ ...settings, timeout: fault === "silence" ? 1000 : 60_000 });
    const other = otherSource();
    const { live, errors, reaches } = await (await app()).watch([source, other.source]);
    await reaches("server.port", 81);
    const ports: unknown[] = [];
    live.subscribe("server.port", (port) => ports.push(port));

    begin(store, file);
    await eventually(() => source.isDown?.()).toBe(true);
    await eventually(() => errors).not.toEqual([]);
    other.change();
    await reaches("db.user", "second");
    expect(live.current.warnings[0]?.message).toContain("The values last read are kept.");

    put("port", "82");
    server.always = undefined;
    fs.writeFileSync(file, server.credential);
    await reaches("server.port", 82);
    expect(ports).toEqual([82]);
    expect(source.isDown?.()).toBe(false);
    expect(errors.join()).not.toContain(TOKEN);
  });
});
