import path from "node:path";
import { describe, expect, test } from "vitest";
import { loadAsync, type Source } from "../../../runtime/core/index.js";
import { directory, files, flags, text } from "../../../runtime/node.js";
import { consul } from "../../../runtime/remote/consul.js";
import { build, chain, sandbox, writeFiles, type Options } from "../../support/sandbox.js";
import { consulStandIn } from "../remote/stand-ins/consul.js";
import { TOKEN } from "../remote/stand-ins/server.js";

/** Each way to set `db.NAME` to 7, as options of a load. `scratch` is an empty folder. */
const WAYS: Record<string, (name: string, scratch: string) => Options | Promise<Options>> = {
  flags: (name) => ({ sources: [flags([`--db.${name}=7`])] }),
  text: (name) => ({ sources: [text(`db: { ${name}: 7 }`, { format: "yaml" })] }),
  "nested overrides": (name) => ({ overrides: { db: { [name]: 7 } } }),
  "overrides by path": (name) => ({ overrides: { [`db.${name}`]: 7 } }),
  directory(name, scratch) {
    writeFiles(scratch, { [`db.${name}`]: "7" });
    return { sources: [directory(scratch)] };
  },
  "a deployed file"(name, scratch) {
    writeFiles(scratch, { "prod.yaml": `pp_imports: [base.yaml]\ndb: { ${name}: 7 }` });
    return { sources: [files({ dir: scratch })] };
  },
  async "a store"(name) {
    const { server, set } = await consulStandIn();
    set(`app/db/${name}`, "7");
    return { sources: [consul({ address: server.address, token: TOKEN, prefix: "app" })] };
  },
};

describe.each(Object.entries(WAYS))("a name in %s", (_, optionsFor) => {
  async function tableAfter(name: string, keys: string) {
    const { definition, root } = await build(chain(`db: { ${keys} }`));
    const options = await optionsFor(name, path.join(root, "scratch"));
    const quiet = { environment: "prod", env: {}, onWarning: () => undefined };
    return (await loadAsync(definition, { ...quiet, ...options })).get("db");
  }

  test("finds its key in any case, and with _, - or camel case", async () => {
    for (const name of ["maxConn", "maxconn", "MAXCONN", "max_conn", "max-conn", "MAX_CONN"]) {
      expect(await tableAfter(name, "maxConn: 1"), name).toEqual({ maxConn: 7 });
    }
    expect(await tableAfter("maxConn", "max_conn: 1")).toEqual({ max_conn: 7 });
  });

  test("finds the key that it spells exactly before any other", async () => {
    expect(await tableAfter("max_conn", "maxConn: 1, max_conn: 2")).toEqual({
      maxConn: 1,
      max_conn: 7,
    });
  });

  test("does not find a key that only looks alike", async () => {
    expect(await tableAfter("v11", "v1_1: 1")).toEqual({ v1_1: 1 });
    expect(await tableAfter("id", "_id: 1")).toEqual({ _id: 1 });
  });
});

/** Each source whose names may be paths or variables, from its names and values. */
const LISTINGS: Record<string, (entries: Record<string, string>) => Promise<Source> | Source> = {
  directory: (entries) => directory(sandbox(entries).dir),
  async "a store"(entries) {
    const { server, set } = await consulStandIn();
    for (const [name, value] of Object.entries(entries)) set(`app/${name}`, value);
    return consul({ address: server.address, token: TOKEN, prefix: "app" });
  },
};

describe.each(Object.entries(LISTINGS))("names that compete in %s", (_, sourceOf) => {
  test.each([
    ["hostname: a\nhost: { name: a }", { HOST_NAME: "x" }, { hostname: "a", host: { name: "x" } }],
    ["username: a\nuser: a # @env USER_NAME", { USER_NAME: "x" }, { username: "a", user: "x" }],
    [
      "log: { fileName: a, file_name: a }",
      { "log.filename": "x" },
      { log: { fileName: "x", file_name: "a" } },
    ],
    ["abC: a\nab_c: a", { abC: "x", ab_c: "y", a_bc: "other" }, { abC: "x", ab_c: "y" }],
    ["abC: a\nab_c: a", { a_bc: "other" }, { abC: "a", ab_c: "a" }],
    ["user_name: a", { user_name: "x", username: "other" }, { user_name: "x" }],
    ["level: a # @alias logLevel", { level: "x", logLevel: "stale" }, { level: "x" }],
    [
      "# @alias store\ndb: { host: a }",
      { "db.host": "x", "store.host": "stale" },
      { db: { host: "x" } },
    ],
  ])("%j with %j", async (base, entries, values) => {
    const { definition } = await build(chain(base));
    const sources = [await sourceOf(entries)];
    const quiet = { environment: "prod", env: {}, onWarning: () => undefined };
    expect((await loadAsync(definition, { ...quiet, sources })).values).toEqual(values);
  });
});

test("a mounted file names a map's entry as its variable does", async () => {
  const app = await build(chain("labels: { team: a } # @map"));
  const sources = [directory(sandbox({ "LABELS.TEAM": "x" }).dir)];
  expect(app.load({}, { sources }).values).toEqual({ labels: { team: "x" } });
});

test("in a document, a name in another case finds its key before one with the same words", async () => {
  const app = await build(chain("username: a\nuser_name: a\nhost: a"));
  const sources = [text("{ userName: x, host: one, HOST: two }", { format: "yaml" })];
  expect(app.load({}, { sources }).values).toEqual({ username: "x", user_name: "a", host: "two" });
});

test("a flag finds an old name that has capitals", async () => {
  const app = await build(chain("ttl: 1 # @alias LEGACY_ttl"));
  expect(app.load({}, { sources: [flags(["--LEGACY-ttl=4"])] }).values).toEqual({ ttl: 4 });
});

test("a folder with a key's old and new name loads without a warning", async () => {
  const app = await build(chain("level: a # @alias logLevel"));
  const sources = [directory(sandbox({ level: "x", logLevel: "stale" }).dir)];
  expect(app.load({}, { sources }).warnings).toEqual([]);
});
