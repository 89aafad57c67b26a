import { expect, test } from "vitest";
import { isConfigFile, parseFile, type Format } from "../../../runtime/formats/parse.js";
import { parse, refusalOf, valuesOf } from "./reading.js";

const own = (read: Format["parse"], untyped = false) => ({
  formats: [{ name: "own", extensions: [".OWN", "json"], parse: read, untyped }],
});

test("config files are known by name", () => {
  const known = ["a.YML", "x/a.json5", ".env", "x\\.env.production", "prod.env", "a.tfvars"];
  const others = ["a.ts", "yaml", ".envrc", "a.yaml.bak", ".env.d/readme", "a.own"];
  expect([...known, ...others].filter((name) => isConfigFile(name))).toEqual(known);
  expect(isConfigFile("a.own", own(String).formats)).toBe(true);
});

test("a named format wins over the extension", async () => {
  expect(await valuesOf("a.json", "a: 1", { format: "YML" })).toEqual({ a: 1 });
  expect((await refusalOf("a.json", "", { format: "xml" })).code).toBe("unknown-format");
});

test("only an asynchronous format gives a promise", async () => {
  expect(parseFile("a: 1", { file: "a.yaml" })).not.toBeInstanceOf(Promise);
  const pending = parseFile("", { file: "a.own", ...own(() => Promise.resolve({ a: 1 })) });
  expect(pending).toBeInstanceOf(Promise);
  expect((await pending).root.fields.get("a")).toMatchObject({ value: 1 });
});

test.each([
  ["", {}, 0],
  ["# note\na:\n  b: x=y", { a: { b: "x=y" } }, 0],
  ["a: |\n  server {\n  }", { a: "server {\n}\n" }, 0],
  ["/* note\n more */\n{ a: 1 }", { a: 1 }, 0],
  ['// note\n{"a": 1}', { a: 1 }, 0],
  ['a = "x: y"\n[b]\nc = 1', { a: "x: y", b: { c: 1 } }, 0],
  ["export A=1\nB__C=x", { A: "1", B: { C: "x" } }, 0],
  ["a {\n  b = 1\n}", { a: { b: 1 } }, 0],
  ["; note: x\n[a]\nb = x", { a: { b: "x" } }, 1],
  ["a.b=x", { a: { b: "x" } }, 1],
])("%j is recognised by its content", async (text, want, warnings) => {
  expect(await valuesOf("settings", text)).toEqual(want);
  expect((await parse("settings", text)).warnings).toHaveLength(warnings);
});

test("broken TOML is not taken for another format", async () => {
  expect((await refusalOf("settings", "a = [1,\nb = 2")).message).toMatch(/TOML/);
});

test("a user's format wins, and gets decoded text", async () => {
  const options = own(
    (text) => ({ text, day: new Date(0), gone: undefined, map: new Map([[1, 2n]]) }),
    true,
  );
  expect(await valuesOf("a.json", "\uFEFFx\r\n", options)).toStrictEqual({
    text: "x\n",
    day: "1970-01-01T00:00:00.000Z",
    map: { 1: 2 },
  });
  expect((await parse("a.own", "x", options)).root.fields.get("text")).toMatchObject({
    untyped: true,
  });
});

test("a user's parser is not quoted when it fails", async () => {
  const failure = Object.assign(new Error("near hunter2"), { line: 3 });
  const throwing = () => {
    throw failure;
  };
  for (const read of [throwing, () => Promise.reject(failure)]) {
    const issue = await refusalOf("a.own", "", own(read));
    expect(issue).toMatchObject({ code: "syntax", file: "a.own", line: 3 });
    expect(JSON.stringify(issue)).not.toContain("hunter2");
  }
});

test("a user's format must give a table of plain data", async () => {
  const loop: Record<string, unknown> = {};
  loop.self = loop;
  expect(
    (
      await refusalOf(
        "a.own",
        "",
        own(() => loop),
      )
    ).code,
  ).toBe("limit");
  expect(
    (
      await refusalOf(
        "a.own",
        "",
        own(() => [1]),
      )
    ).message,
  ).toMatch(/top level/);
  expect(
    (
      await refusalOf(
        "a.own",
        "",
        own(() => ({ a: new Set() })),
      )
    ).message,
  ).toMatch(/"a" is not plain/);
});
