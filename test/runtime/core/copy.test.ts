import path from "node:path";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { compile } from "../../support/compile.js";
import { chain, load, sandbox } from "../../support/sandbox.js";

const BASE = `db:
  password: hunter2
  ssl: { ca: [a] }
  since: 2024-01-15 # @type date
extra: {}
`;

type Db = { password: string; ssl: { ca: string[] }; since: Date; agent?: object };

test("a copy is deep, may be changed, and leaves the config as it was", async () => {
  const config = await load(chain(BASE));
  const db = config.copy("db") as Db;
  db.ssl.ca.push("b");
  db.since.setFullYear(2000);
  Object.defineProperty(db.ssl, "ca", { enumerable: false });
  expect(config.get("db")).toEqual({
    password: "hunter2",
    ssl: { ca: ["a"] },
    since: new Date("2024-01-15"),
  });
  expect(config.copy()).toEqual(config.values);
  expect(config.copy("db.password")).toBe("hunter2");
  expect(() => config.copy("dv")).toThrow("dv is not a key");
  expect(() => config.copy(undefined as never)).toThrow("undefined is not a key");
});

test("logging a copy masks its secrets, even after a library has added a cycle to it", async () => {
  const config = await load(chain(BASE));
  const db = config.copy("db") as Db;
  const agent = { self: {} };
  agent.self = agent;
  db.agent = agent;
  for (const shown of [inspect(db), inspect(config.copy())]) {
    expect(shown).toContain("[secret]");
    expect(shown).not.toContain("hunter2");
  }
});

test("its type has nothing readonly, and fits an index signature", async () => {
  const app = sandbox(chain(BASE));
  await app.generate();
  app.write({
    "app.ts": `import { keys, load } from "./config.gen.js";
      const config = load();
      export const list: string[] = config.copy(keys.db).ssl.ca;
      export const table: Record<string, string[]> = config.copy("db.ssl");
      export const date: Date = config.sub("db").copy().since;
      config.copy().db.password = "x";
      config.copy("extra")["any"] = null;
      // @ts-expect-error
      export const frozen: string[] = config.get("db.ssl.ca");
      // @ts-expect-error
      config.copy("dv");`,
  });
  expect(compile([path.join(app.dir, "app.ts")])).toEqual([]);
});
