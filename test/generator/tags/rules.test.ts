import { describe, expect, test } from "vitest";
import { TEXT_FORMATS } from "../../../generator/tags/text-formats.js";
import { build, chain, failure } from "../../support/sandbox.js";

/** The good value passes; the bad one fails the build from a file, and the load from an override. */
async function expectRule(tag: string, good: unknown, bad: unknown) {
  const base = `# ${tag}\na: ${JSON.stringify(good)}`;
  const app = await build(chain(base));
  expect(app.load().has("a")).toBe(true);
  const atLoad = await failure(() => app.load({}, { overrides: { a: bad } }));
  expect(atLoad.issues).toMatchObject([{ code: "rule", source: "override" }]);
  const atBuild = await failure(() => build(chain(base, `a: ${JSON.stringify(bad)}`)));
  expect(atBuild.issues).toMatchObject([
    { code: "rule", file: "prod.yaml", line: 2, hint: expect.stringContaining("base.yaml:1") },
  ]);
}

test.each<[string, unknown, unknown]>([
  ["@min 1", 1, 0],
  ["@max 1.5", 1.5, 2],
  ["@gt 0", 0.1, 0],
  ["@lt 1", 0, 1],
  ["@min 2", "ab", "😀"],
  ["@max 1", [1], [1, 2]],
  ["@length 2", "😀😀", "abc"],
  ["@type duration @max 1m", "60s", "61s"],
  ["@type bytes @min 1KiB", "1024", "1kB"],
  ["@type date @min 2024-01-01", "2024-01-01", "2023-12-31"],
  ["@type bigint @max 9007199254740992", "9007199254740992", "9007199254740993"],
  ["@enum a 'b c'", "b c", "b"],
  ["@enum 1 2", [2], [1, 3]],
  ["@not root admin", "me", "root"],
  ["@pattern ^\\p{Lu} @min \\d$", "Ä @min 1", "ä @min 1"],
  ["@pattern /^a\\-b$/i", "A-B", "/a-b/"],
  ["@contains @", "a@b", "ab"],
  ["@startsWith a @endsWith z", "abz", "bz"],
  ["@endsWith @example.com", "a@example.com", "a@example.org"],
  ["@rule self % 2 == 1", 3, 4],
  ["@rule self * 1.5 > 2.0 && self != 3.0", 2, 1],
  ["@rule self.all(n, n > 0)", [1], [1, 0]],
  ["@rule self.low < self.high && size(self) == 2", { low: 1, high: 2 }, { low: 2, high: 1 }],
  ["@rule environment != 'prod' || self.startsWith('https')", "https://a", "http://a"],
])("%s takes %j and refuses %j", expectRule);

const FORMAT_CASES: [string, unknown, unknown][] = [
  ["email", "a.b+c@example.com", "a..b@example.com"],
  ["url", "postgres://h/db", "localhost:5432"],
  ["http-url", "http://localhost:1/x", "ftp://h"],
  ["https-url", "https://h", "http://h"],
  ["hostname", "db-1.internal", "db_1:80"],
  ["ip", "::1", "1.2.3"],
  ["ipv4", "192.0.2.255", "192.0.2.256"],
  ["ipv6", "2001:db8::192.0.2.1", "1::2::3"],
  ["port", 65535, 65536],
  ["uuid", "123e4567-e89b-12d3-a456-426614174000", "123e4567"],
  ["alpha", "abC", "ab1"],
  ["alphanumeric", "ab1", "a-b"],
  ["numeric", "-007.5", "1e3"],
  ["lowercase", "a-1", "aÄ"],
  ["uppercase", "A-1", "Aä"],
  ["non-blank", " a", " \t"],
  ["has-upper", "aÄ", "a1"],
  ["has-lower", "Aä", "A1"],
  ["has-digit", "a1", "ab"],
  ["has-special", "a!", "ä 1"],
];

test.each(TEXT_FORMATS)("@format %s takes one value and refuses another", async (format) => {
  const [, good, bad] = FORMAT_CASES.find(([name]) => name === format) ?? [];
  await expectRule(`@format ${format}`, good, bad);
});

describe("where rules hold", () => {
  test("in the environments whose chain includes their file", async () => {
    const app = await build({ "dev.yaml": "a: 1", "prod.yaml": "a: 9 # @min 5" });
    expect(app.load({ APP_ENV: "dev", APP_A: "2" }).get("a")).toBe(2);
    expect((await failure(() => app.load({ APP_A: "2" }))).message).toContain(
      "env:APP_A: a must be at least 5, but is 2.",
    );
  });

  test("a fault that environments share is one issue, which names them", async () => {
    const { issues } = await failure(() =>
      build({ "base.yaml": "a: 1 # @min 2", "dev.yaml": "", "qa.yaml": "a: 2", "prod.yaml": "" }),
    );
    expect(issues.map(({ message }) => message)).toEqual([
      "In dev, prod: a must be at least 2, but is 1.",
    ]);
  });

  test("a placeholder's default is checked at build time", async () => {
    expect(
      (await failure(() => build(chain("port: ${PORT:-70000} # @format port")))).message,
    ).toContain("70000");
  });

  test("a CEL rule is checked again when another key changes, and has its @message", async () => {
    const app = await build(
      chain("max: 5\n# @rule self <= config.max\n# @message must not pass max\nmin: 1"),
    );
    expect((await failure(() => app.load({ APP_MAX: "0" }))).message).toContain(
      "min is 1: must not pass max",
    );
  });

  test("a CEL rule that the build puts off runs at load, even with nothing set", async () => {
    const app = await build(
      chain("cert: '' # @requiredIf false\nport: 443 # @rule self != 443 || config.cert != ''"),
    );
    expect((await failure(app.load)).issues).toMatchObject([{ key: "port" }]);
  });

  test("a CEL rule waits for a value that comes at load", async () => {
    const app = await build(
      chain("db:\n  max: ${MAX} # @type int\n  min: 1 # @rule self <= config.db.max"),
    );
    expect(app.load({ MAX: "1" }).get("db.max")).toBe(1);
    expect((await failure(() => app.load({ MAX: "0" }))).issues).toMatchObject([{ key: "db.min" }]);
  });
});

describe("required values", () => {
  test.each(["''", "null", "[]"])("%s holds the place until load", async (empty) => {
    const app = await build(chain(`dsn: ${empty} # @required @format url @env DSN`));
    expect(app.model.environments[0]?.needs).toEqual([
      { key: "dsn", kind: "variable", name: "DSN", secret: true },
    ]);
    expect((await failure(app.load)).issues).toMatchObject([
      { code: "required", hint: "Set DSN." },
    ]);
    expect(String(app.load({ DSN: "a://b" }).get("dsn"))).toBe("a://b");
  });

  test("@requiredIf asks only when its condition holds", async () => {
    const app = await build(
      chain("tls:\n  enabled: false\n  cert: '' # @requiredIf config.tls.enabled"),
    );
    expect(app.load().get("tls.cert")).toBe("");
    expect((await failure(() => app.load({ APP_TLS_ENABLED: "1" }))).message).toContain(
      "tls.cert is required in prod when config.tls.enabled",
    );
  });
});

test("of the bounds on a list's items, the tightest holds for all", async () => {
  const items = ["5 # @min 1 @max 9", "5 # @min 3 @max 20", "5 # @min 2"];
  const app = await build(chain(`list:\n${items.map((item) => `  - ${item}`).join("\n")}`));
  expect(app.load({ APP_LIST: "3,9" }).get("list")).toEqual([3, 9]);
  const { issues } = await failure(() => app.load({ APP_LIST: "0,30" }));
  expect(issues.map(({ message }) => message)).toEqual([
    "list[0] must be at least 3, but is 0.",
    "list[1] must be at most 9, but is 30.",
  ]);
});
