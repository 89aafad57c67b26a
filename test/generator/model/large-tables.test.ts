import { expect, test } from "vitest";
import { files } from "../../../runtime/node.js";
import { build, sandbox } from "../../support/sandbox.js";

const table = (value: unknown) =>
  Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`key${index}`, value]));
const base = {
  a: table(1),
  b: table("x"),
  gone: table(true),
  swapped: table(1),
  same: table('{"types":["x"]}\t'),
  ["__proto__"]: table(1),
};
const FILES = {
  "base.json": JSON.stringify(base, null, 1),
  "dev.yaml": "",
  "qa.yaml": "",
  "prod.yaml":
    "pp_unset: [gone, b.key0]\na: { key1: 2, big: 9007199254740993, ref: '${key:a.key1}' }\nswapped: null",
};
const prod = {
  a: { ...base.a, key1: 2, big: 9007199254740993n, ref: "2" },
  b: { ...base.b, key0: undefined },
  swapped: null,
  same: base.same,
  ["__proto__"]: table(1),
};

test("large tables give their values, origins and checks", async () => {
  const { load } = await sandbox(FILES).importGenerated();
  const open = (environment: string, env = {}) => load({ environment, env });
  expect([open("dev").values, open("prod").values]).toEqual([base, prod]);
  expect(open("prod", { APP_B_KEY1: "y" }).dump().b).toEqual({ ...prod.b, key1: "y" });
  expect(open("prod").explain("a.key1")).toMatchObject({
    value: 2,
    file: "prod.yaml",
    overridden: [{ value: 1, file: "base.json", line: 4 }],
  });
  expect(() => open("dev", { APP_A_KEY0: "x" })).toThrow("must be a number");
});

test("a large embedded layer serves a file on disk whole", async () => {
  const app = await build(FILES);
  const disk = sandbox({ "prod.yaml": "a: { key0: 5 }" });
  expect(app.load({}, { sources: [files({ dir: disk.dir })] }).values).toEqual({
    ...base,
    a: { ...base.a, key0: 5 },
  });
});

test("a build for one environment still keeps a local file's secret on disk out of it", async () => {
  const app = sandbox({
    "dev.yaml": "key: dev-only # @secret @optional",
    "prod.yaml": "pp_imports: dev.yaml",
  });
  const { load } = await app.importGenerated({ only: "prod" });
  expect(load({ env: {}, sources: [files({ dir: app.dir })] }).values).toEqual({});
});
