import { expect, test } from "vitest";
import { consul, type ConsulOptions } from "../../../runtime/remote/consul.js";
import { failure } from "../../support/sandbox.js";
import { app } from "./app.js";
import { consulStandIn } from "./stand-ins/consul.js";
import { TOKEN } from "./stand-ins/server.js";

async function read(
  keys: Record<string, string | Uint8Array>,
  base?: string,
  options?: Partial<ConsulOptions>,
) {
  const { server, set } = await consulStandIn();
  for (const [name, value] of Object.entries(keys)) set(`app/${name}`, value);
  const where = options?.key ? {} : { prefix: "app" };
  return (await app(base)).load(
    consul({ address: server.address, token: TOKEN, ...where, ...options }),
  );
}

test.each([
  "db/maxConn",
  "db/max_conn",
  "db/max-conn",
  "DB/MAX_CONN",
  "db/maxconn",
  "db.maxConn",
  "db.max_conn",
  "DB_MAX_CONN",
  "DB__MAX_CONN",
  "APP_DB_MAX_CONN",
  "db-max-conn",
  "dbMaxConn",
])("%s finds db.maxConn", async (name) => {
  const config = await read({ [name]: "7" });
  expect([config.get("db.maxConn"), config.warnings]).toEqual([7, []]);
  expect(config.explain("db.maxConn").file).toBe(`consul:app/${name}`);
});

test("a map keeps its keys as written, and any name is data", async () => {
  const config = await read({ "limits/Example.COM": "2", "limits/__proto__": "3" });
  expect(Object.entries(config.get("limits") as object)).toEqual([
    ["a", 1],
    ["Example.COM", 2],
    ["__proto__", 3],
  ]);
});

test("a key wins over JSON for its table, and items keep their order", async () => {
  const hosts = Array.from({ length: 12 }, (_, index) => `h${index}`);
  const items = Object.fromEntries(hosts.map((host, index) => [`hosts/${index}`, host]));
  const config = await read({ DB_USER: "key", db: '{"user": "table", "maxConn": 9}', ...items });
  expect(config.values).toMatchObject({ db: { user: "key", maxConn: 9 }, hosts });
});

test.each(["http/port", "HTTP_PORT"])("an @env name works, and the @alias %s", async (old) => {
  const base = "url: a # @env DATABASE_URL\nserver:\n  port: 1 # @alias http.port";
  const config = await read({ DATABASE_URL: "b", [old]: "2" }, base);
  expect(config.values).toEqual({ url: "b", server: { port: 2 } });
  expect(config.warnings).toMatchObject([{ code: "deprecated" }]);
});

test("a name that fits no key warns, even if its value is binary", async () => {
  const config = await read({
    "server/prot": "1",
    "server/port/x": new Uint8Array([255]),
    "a.yaml": "",
  });
  expect(config.warnings.map(({ code, key, hint }) => [code, key, hint])).toEqual([
    ["unknown-key", "a.yaml", expect.stringContaining("key option")],
    ["unknown-key", "server.port.x", expect.any(String)],
    ["unknown-key", "server.prot", "Did you mean port?"],
  ]);
});

test.each([
  [{ A_B_C: "1" }, "a_b: {c: 1}\na: {b_c: 1}", "ambiguous-variable"],
  [{ "db/max_conn": "1", "db/maxConn": "2" }, undefined, "duplicate-key"],
  [{ "db/user": new Uint8Array([255]) }, undefined, "encoding"],
  [{ "server/port": "" }, undefined, "invalid-type"],
])("%j is refused", async (keys, base, code) => {
  const { issues } = await failure(() => read(keys, base));
  expect(issues).toMatchObject([{ code, file: expect.stringContaining("consul:app/") }]);
});

test("at puts names and documents under a key", async () => {
  expect((await read({ MAX_CONN: "7" }, undefined, { at: "db" })).get("db.maxConn")).toBe(7);
  const config = await read({ "db.yaml": "\nuser: 1.10" }, undefined, {
    at: "db",
    key: "app/db.yaml",
  });
  expect(config.explain("db.user")).toMatchObject({
    value: "1.10",
    file: "consul:app/db.yaml",
    line: 2,
  });
});

test("a document may have flat names, but no imports", async () => {
  const flat = await read({ "a.env": "DB_MAX_CONN=7\n" }, undefined, { key: "app/a.env" });
  expect([flat.get("db.maxConn"), flat.warnings]).toEqual([7, []]);
  const error = await failure(() =>
    read({ a: "pp_imports: [base.yaml]" }, undefined, { key: "app/a" }),
  );
  expect(error.issues).toMatchObject([{ code: "invalid-directive", line: 1 }]);
});

test("the secret option masks values, in errors too", async () => {
  expect(
    (await read({ "db/user": "hunter2" }, undefined, { secret: true })).explain("db.user").value,
  ).toBe("[secret]");
  const error = await failure(() =>
    read({ "server/port": "hunter2" }, undefined, { secret: true }),
  );
  expect(error.message).toContain("a secret value");
});

test("in a document, a looser spelling does not replace the exact name", async () => {
  const document = { "a.yaml": "user_name: x\nusername: other" };
  expect((await read(document, "user_name: a", { key: "app/a.yaml" })).get("user_name")).toBe("x");
});
