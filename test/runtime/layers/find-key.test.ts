import path from "node:path";
import { describe, expect, test } from "vitest";
import { loadAsync } from "../../../runtime/core/index.js";
import { directory, files, flags, text } from "../../../runtime/node.js";
import { consul } from "../../../runtime/remote/consul.js";
import { build, chain, writeFiles, type Options } from "../../support/sandbox.js";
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
