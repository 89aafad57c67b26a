import { describe, expect, test } from "vitest";
import { TAGS } from "../../../generator/tags/table.js";
import { build, chain, failure, load } from "../../support/sandbox.js";

describe("comments", () => {
  test.each([
    ["yaml", "http:\n  # How long.\n  # @type duration @min 1s\n  wait: 1m30s"],
    ["toml", '[http]\n# How long.\nwait = "1m30s" # @type duration @min 1s'],
    ["json", '{ "http": {\n/** How long.\n * @type duration */\n"wait": "1m30s" // @min 1s\n} }'],
  ])("hold docs and tags in %s", async (extension, text) => {
    const app = await build({ [`prod.${extension}`]: text });
    expect(app.load().values).toEqual({ http: { wait: 90_000 } });
    expect(app.model.root.fields?.get("http")?.fields?.get("wait")?.shape.docs).toBe("How long.");
    expect((await failure(() => app.load({ APP_HTTP_WAIT: "5ms" }))).message).toContain(
      "at least 1000",
    );
  });

  test.each([
    "@see the runbook, or ask ops@example.com",
    "@note not a tag",
    "@types/node",
    "Use @min here",
    "@example.com",
  ])("%j is prose", async (text) => {
    const app = await build(chain(`# ${text}\na: 1`));
    expect([app.model.root.fields?.get("a")?.shape.docs, app.warned]).toEqual([text, ""]);
  });

  test.each([
    ["# @type duration\n# timeout: 5s\na: 1", "seems to belong to the commented-out timeout"],
    ["# password: x # @secret\na: 1", "seems to belong to the commented-out password"],
    ["a: 1 # The port. @min 1024", "@min follows prose"],
    ["a: x # @sensitive", "Did you mean @secret?"],
    ["a: ${A} # @min 1", "@min bounds its length"],
    ["db:\n  host: a # @alias name\n  name: b", "write: @alias db.name"],
    ["# @min 1\n# default: 5\n# a: 2\na: 1", /^$/],
  ])("%j warns: %s", async (text, message) => {
    expect((await build({ "dev.yaml": text })).warned).toMatch(message);
  });

  test("a YAML alias keeps its anchor's type, but not its variable", async () => {
    const base =
      "a: &a\n  host: x # @env HOST\n  wait: 1s # @type duration\nb:\n  <<: *a\n  wait: 2s";
    expect((await load(chain(base), { HOST: "y" })).values).toEqual({
      a: { host: "y", wait: 1000 },
      b: { host: "x", wait: 2000 },
    });
  });

  test("a tag that belongs to no key warns", async () => {
    expect((await build(chain("# @secret\n\na: x"))).warned).toContain(
      "base.yaml:1: This tag belongs to no key",
    );
  });

  test("tags on one item hold for every item, and on one entry for every entry", async () => {
    const base = "hosts:\n- port: 1 # @format port\n# @map\nwaits:\n  a: 1s # @type duration";
    expect((await load(chain(base, "waits: { b: 2s }"))).get("waits")).toEqual({
      a: 1000,
      b: 2000,
    });
    expect(
      (await failure(() => build(chain(base, "hosts: [{ port: 1 }, { port: -1 }]")))).message,
    ).toContain("hosts[1].port must be a port");
  });
});

describe("shape tags", () => {
  test.each([
    ["1.10 # @type string", "", "1.10"],
    ["0x1F # @type string", "", "0x1F"],
    ["'5' # @type number", "", 5],
    ["5 # @type bigint", "", 5n],
    ["1 # @type boolean", "", true],
    ["250ms # @type duration", "", 250],
    ["1h30m # @type duration", "a: 2d", 172_800_000],
    ["1.1s # @type duration", "", 1100],
    ["10MB # @type bytes", "", 10_000_000],
    ["2 MiB # @type bytes", "", 2_097_152],
    ["2024-01-15 10:00:00+02:00 # @type date", "", new Date("2024-01-15T08:00:00Z")],
    ["[1s, 2] # @type duration[]", "", [1000, 2]],
    ["1, 2 # @type int[]", "", [1, 2]],
    ["auto # @type int | string", "a: 4", 4],
    ["${NOPE} # @optional", "", undefined],
    ["'' # @type int @optional", "", undefined],
    ["'' # @optional @format url", "", undefined],
    ["'' # @type int @requiredIf false", "", undefined],
    ["{ x: 1 } # @merge replace", "a: { y: 2 }", { y: 2 }],
    ["[{ x: 1 }, { x: 2 }] # @merge deep", "a: [{ y: 3 }]", [{ x: 1, y: 3 }, { x: 2 }]],
    ["[1, 2] # @merge append", "a: [2]", [1, 2, 2]],
    ["[1, 2] # @merge prepend", "a: [3]", [3, 1, 2]],
    ["[1, 2] # @merge union", "a: [3, 1]", [1, 2, 3]],
    ["[1, 2] # @merge intersection", "a: [3, 2]", [2]],
    [
      "[{ id: 1, x: 1, y: 1 }] # @merge by id",
      "a: [{ id: 2, x: 2, y: 2 }, { id: 1, y: 3 }]",
      [
        { id: 1, x: 1, y: 3 },
        { id: 2, x: 2, y: 2 },
      ],
    ],
    ["1 # @flag alpha a @public @example 2", "", 1],
  ])("`a: %s` then `%s` gives %o", async (base, prod, value) => {
    const app = await build(chain(`a: ${base}`, prod));
    expect([app.load().get("a"), app.warned]).toEqual([value, ""]);
  });

  test.each([
    ["soon # @type duration", "must be a duration"],
    ["1m1 # @type duration", "must be a duration"],
    ["5M # @type bytes", "must be a size"],
    ["'2023-02-30' # @type date", "must be an ISO 8601 date"],
    ["1.5 # @type int", "must be a whole number"],
    ["9007199254740993 # @type number", "must be a number"],
    ["[x] # @type string", "must be text, but is a list"],
    ["1 # @type integer", "integer is not a type"],
    ["{ b: 1 } # @type int", "does not fit a table"],
    ["1 # @type int @type string", "differs from the one at base.yaml:1"],
    ["1 # @map", "@map needs a table"],
    ["1 # @merge append", "needs a list"],
    ["[1] # @merge concat", "not a way to merge"],
    ["[{ id: 1 }] # @merge by name", "names no field"],
    ["1 # @env $PORT", "takes the names of variables"],
    ["1 # @env PORT the port", "no prose"],
    ["a # @enum a b (default a)", "no prose"],
    ["1 # @env APP_ENV", "selects the environment"],
    ["1 # @flag", "takes a name"],
    ["1 # @separator ;", "on a list or map"],
    ["1 # @alias a.b", "cannot name the key itself"],
    ["1 # @example", "takes some text"],
    ["1 # @secret false", "takes no argument"],
    ["1 # @optional=no", "takes no argument"],
    ["1 # @public false", "takes no argument"],
    ["1 # @secert", "Did you mean @secret?"],
    ["1 # @Required", "Did you mean @required?"],
    ["1 # @min 0 @mxa 2", "Did you mean @max?"],
    ["1 # @min", "takes one bound"],
    ["1 # @min=1", "takes one bound"],
    ["true # @min 1", "needs a number, text or a list"],
    ["1 # @enum a b", "takes values of the key's type"],
    ["a # @enum a, b", "only spaces between them"],
    ["a # @pattern (", "takes a regular expression"],
    ["1 # @pattern 1", "needs text"],
    ["a # @format emial", "Did you mean email?"],
    ["1 # @message Hello", "must follow a rule"],
    ["1 # @rule self >", "is not valid CEL"],
    ["1 # @rule self + 1", "not true or false"],
    ["1 # @rule self == 'x'", "no such overload"],
    ["'' # @requiredIf config.nope", "No such key: nope"],
  ])("`a: %s` is refused: %s", async (base, message) => {
    const error = await failure(() => build(chain(`a: ${base}`)));
    expect(error.message).toContain(message);
    expect(error.issues[0]).toMatchObject({ file: "base.yaml", line: 1, hint: expect.any(String) });
  });

  test("@alias keeps the old name working in files, overrides and lookup, and warns", async () => {
    const app = await build(
      chain(
        "log:\n  verbose: false # @alias debug.loud\nhosts:\n- name: a # @alias id",
        "debug: { loud: true }\nhosts: [{ id: b }]",
      ),
    );
    expect(app.warned).toContain("prod.yaml:2: debug.loud is an old name; use log.verbose.");
    const config = app.load({}, { overrides: { hosts: [{ id: "c" }] } });
    expect(config.values).toEqual({ log: { verbose: true }, hosts: [{ name: "c" }] });
    expect([
      config.lookup("debug.loud"),
      config.lookup("debug.loud"),
      config.lookup("hosts[0].id"),
    ]).toEqual([true, true, "c"]);
    expect(config.warnings.map(({ key }) => key)).toEqual(["hosts[0].id", "debug.loud"]);
  });

  test("a file cannot set both a key and its old name", async () => {
    expect((await failure(() => build(chain("now: 1 # @alias old\nold: 2")))).message).toContain(
      "base.yaml:2: old is an old name of now",
    );
  });

  test("@deprecated warns wherever else the key is set", async () => {
    const app = await build(chain("a: 1 # @deprecated Use b.", "a: 2"));
    expect(app.warned).toBe("prod.yaml:2: a is deprecated. Use b.");
    expect([app.load().warnings.length, app.load({ APP_A: "3" }).warnings.length]).toEqual([0, 1]);
  });

  test("a merge strategy holds for variables too", async () => {
    expect((await load(chain("a: [x] # @merge append"), { APP_A: "y" })).get("a")).toEqual([
      "x",
      "y",
    ]);
  });

  test("every example in the catalogue is a known tag with an argument where it takes one", () => {
    for (const [name, { example, takes }] of Object.entries(TAGS)) {
      expect(example).toMatch(new RegExp(takes === "nothing" ? `^@${name}$` : `^@${name} \\S`));
    }
  });
});
