import { expect, test } from "vitest";
import { loadAsync } from "../../../runtime/core/index.js";
import { build, chain, failure, load, settings } from "../../support/sandbox.js";

test.each<[string, object, unknown]>([
  ["a: ${A}", { A: "${B}", B: "no" }, "${B}"],
  ["a: ${A:-80}", { A: "" }, 80],
  ["a: ${A:-${B:-x}}/y", { B: "b" }, "b/y"],
  ["a: '${A:-{\"k\":1}}'", {}, '{"k":1}'],
  ["a: ${A:-}", {}, ""],
  ["a: $${A} $B $$ ${A}$", { A: "x" }, "${A} $B $$ x$"],
  ["a: $${A}", {}, "${A}"],
  ["a: ${A} # @type duration", { A: "2s" }, 2000],
  ["a: ${A} # @type int[]", { A: "1,2" }, [1, 2]],
  ["a: [{ b: '${A}' }]", { A: "x" }, [{ b: "x" }]],
  ["a: ${key:b}:${key:c[0]}\nb: ${key:d}\nc: [1]\nd: x", { APP_D: "y" }, "y:1"],
  ["a: ${key:b} # @type int[]\nb: [1, '${B:-2}'] # @type int[]", {}, [1, 2]],
  ["a: ${N:-} # @optional @type int", {}, undefined],
  ["a: ${key:b} # @optional\nb: ${B} # @optional", {}, undefined],
  ["a: ${key:old}\nb: x # @alias old", {}, "x"],
  ["a: ${A:-${secret:unasked}}", { A: "x" }, "x"],
  ["a: ${UNSET}", { APP_A: "wins" }, "wins"],
])("`%s` with %j gives %j", async (base, env, value) => {
  expect((await load(chain(base), env)).get("a")).toEqual(value);
});

test.each([
  ["a: ${A-x}", "The forms are ${VAR}"],
  ["a: ${A", "starts no known placeholder"],
  ["a: ${env:A}", "starts no known placeholder"],
  ["a: ${key:b}\nb: ${key:a}", "loop: a -> b -> a"],
  ["a: { b: '${key:a}' }", "loop"],
  ["host: x\na: ${key:hots}", "Did you mean host?"],
  ["a: ${A:-${key:nope}}", "nope, which is not a key"],
  ["a: x${key:b}\nb: [1]", "inside text"],
  ["a: ${A:-x} # @type int", "must be a whole number"],
])("`%s` fails the build", async (base, message) => {
  const { issues, message: text } = await failure(() => build(chain(base)));
  expect([issues.length, text]).toEqual([1, expect.stringContaining(message)]);
});

test.each([
  ["a: ${A}\nb: ${key:a}", {}, "base.yaml:1: a needs the variable A, which is not set. Set A."],
  ["a: ${A:?ask the database team} # @optional", {}, "not set: ask the database team"],
  ["l:\n- h: x # @required\na: ${key:l[0].h}", { APP_L: "[]" }, "l[0].h, which has no value"],
  ["l: ${L} # @type string[]", { L: "a,b", APP_L_0: "z" }, "no part of it can be set"],
  ["a: ${A:-1}", { A: "x" }, 'a must be a number, but is "x"'],
  ["a: ${secret:db/password}", {}, "which no store has"],
  ["a: '' # @required\nb: ${key:a} # @format url", {}, "a is required"],
])("`%s` with %j fails the load, once", async (base, env, message) => {
  const app = await build(chain(base));
  const { issues, message: text } = await failure(() => app.load(env));
  expect([issues.length, text]).toEqual([1, expect.stringContaining(message)]);
});

test("interpolate: false leaves text alone", async () => {
  expect(
    (await load({ ...chain("a: ${a b} $${c}"), ...settings({ interpolate: false }) })).get("a"),
  ).toBe("${a b} $${c}");
});

test("secret stores are asked in turn, once for each name", async () => {
  const { definition } = await build(
    chain("a: ${secret:one}\nb: ${secret:two}-${secret:one}\nc: ${secret:three}"),
  );
  const asked: string[] = [];
  const store = (name: string) =>
    Promise.resolve(asked.push(name) && name === "two" ? "${X}" : undefined);
  const sources = [{ name: "last", read: () => undefined, readSecret: () => "3" }];
  const config = await loadAsync(definition, {
    environment: "prod",
    env: {},
    secrets: [{ one: "1" }, () => null as never, store],
    sources,
  });
  expect(config.with({}).values).toEqual({ a: "1", b: "${X}-1", c: "3" });
  expect(asked).toEqual(["two", "three"]);
  expect(config.dump()).toEqual({ a: "[secret]", b: "[secret]", c: "[secret]" });
});

test("a reference to a required key that a transform supplies is filled in", async () => {
  const transform = (values: Record<string, unknown>) => ({ ...values, pw: "given" });
  const config = await load(chain("pw: '' # @required\nurl: x://${key:pw}@h"), {}, { transform });
  expect(config.get("url")).toBe("x://given@h");
});
