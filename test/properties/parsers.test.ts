import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDateFormat } from "../../generator/tags/date-format.js";
import { TAGS } from "../../generator/tags/table.js";
import { TEXT_FORMATS } from "../../generator/tags/text-formats.js";
import { formatPath, parsePath } from "../../runtime/core/data/path.js";
import { SCALARS } from "../../runtime/core/data/scalars.js";
import { parseTemplate, printTemplate } from "../../runtime/core/features/placeholder-syntax.js";
import { ConfigError } from "../../runtime/core/index.js";
import { asIsoDate } from "../../runtime/core/load/convert.js";
import { build } from "../support/sandbox.js";

const seed = 3;

function textOf(pieces: readonly string[], separator = "") {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ maxLength: 2 }),
  );
  return fc.array(piece, { maxLength: 7 }).map((parts) => parts.join(separator));
}

async function resultOrConfigError(work: () => Promise<unknown>) {
  const outcome = await work().then(
    () => "result",
    (error: unknown) => (error instanceof ConfigError ? "refusal" : error),
  );
  expect(["result", "refusal"]).toContain(outcome);
}

const placeholder = textOf([
  "${",
  "}",
  "$",
  "{",
  "A",
  ":-",
  ":?",
  "key:",
  "secret:",
  "a",
  "b",
  ".",
  "[0]",
  "${A}",
  "${key:b}",
  "${key:a}",
  "ref:",
  "url:",
  "${url:",
  "${ref:b}",
  "${ref:a}",
  "${ref:b[0]}",
  "\ud800",
]);

test("any tags on any kind of value give a config or a ConfigError", async () => {
  const words = [
    ...Object.keys(TAGS).map((name) => `@${name}`),
    ...TEXT_FORMATS.slice(0, 3),
    "int",
    "date",
    "string[]",
    "|",
    "(",
    "1",
    "by",
    "x",
    "b",
    "append",
    "self",
    '"',
    "constructor",
  ];
  const tags = fc.tuple(
    fc.constantFrom(...Object.keys(TAGS)),
    textOf(words, " ").map((text) => text.split(" ").slice(0, 3).join(" ")),
  );
  const value = fc.constantFrom(
    "1",
    "x",
    "''",
    "null",
    "true",
    "[]",
    "[1]",
    "{}",
    "{ x: 1 }",
    "[{ x: 1 }]",
    "${A:-1}",
    "${ref:b}",
    "['${A}']",
    "{ x: '${A}' }",
  );
  await fc.assert(
    fc.asyncProperty(tags, value, value, ([tag, rest], first, second) =>
      resultOrConfigError(async () => {
        const app = await build({
          "base.yaml": `# @${tag} ${rest}\na: ${first}\nb: 1`,
          "dev.yaml": "",
          "prod.yaml": `a: ${second}`,
        });
        return [app.load().dump(), app.load({ APP_A: "1" }).explain("a")];
      }),
    ),
    { seed, numRuns: 500 },
  );
});

test("any placeholder gives a config or a ConfigError", async () => {
  await fc.assert(
    fc.asyncProperty(placeholder, placeholder, (a, b) =>
      resultOrConfigError(async () =>
        (await build({ "prod.json": JSON.stringify({ a, b: [b] }) })).load().dump(),
      ),
    ),
    { seed, numRuns: 200 },
  );
});

test("any @dateFormat is none, or reads back a date that is written in it", () => {
  const fields = { YYYY: "2026", MM: "04", DD: "03", HH: "17", mm: "30", ss: "59" };
  const pieces = [
    ...Object.keys(fields),
    "YYYY",
    "/",
    ".",
    "$1",
    "(",
    "[",
    "\\",
    "T",
    " ",
    "Y",
    "1",
  ];
  let formats = 0;
  fc.assert(
    fc.property(textOf(pieces), (argument) => {
      const dateFormat = parseDateFormat(argument);
      if (!dateFormat) return;
      formats++;
      const [written] = dateFormat;
      const text = written.replace(/YYYY|MM|DD|HH|mm|ss/g, (name) => fields[name as "YYYY"]);
      const part = (name: keyof typeof fields, otherwise: string) =>
        written.includes(name) ? fields[name] : otherwise;
      const iso = `2026-${part("MM", "01")}-${part("DD", "01")}T${part("HH", "00")}:${part("mm", "00")}:${part("ss", "00")}Z`;
      expect(SCALARS.date.read(asIsoDate(text, { types: ["date"], dateFormat }))).toEqual(
        new Date(iso),
      );
    }),
    { seed, numRuns: 3000 },
  );
  expect(formats).toBeGreaterThan(200);
});

test("any comment on an item makes it a template or leaves it a value, and says which", async () => {
  const words = [
    "@template",
    "@template",
    "@optional",
    "@secret",
    "@noEnv",
    "T",
    "@",
    "@templates",
    ":",
  ];
  await fc.assert(
    fc.asyncProperty(
      textOf(words, " "),
      fc.constantFrom("{ a: 1, b: 2 }", "a: 1", "1"),
      (comment, item) =>
        resultOrConfigError(async () => {
          const app = await build({ "dev.yaml": `list:\n  # ${comment}\n  - ${item}` });
          const list = app.load({ APP_ENV: "dev" }).get("list") as unknown[];
          if (!comment.includes("@template")) expect(list).toHaveLength(1);
          else if (list.length && /^@template( |$)/.test(comment)) expect(app.warned).not.toBe("");
        }),
    ),
    { seed, numRuns: 200 },
  );
});

test("a template that parses prints as text that parses the same", () => {
  fc.assert(
    fc.property(placeholder, (text) => {
      const parts = parseTemplate(text);
      expect(parts && parseTemplate(printTemplate(parts))).toEqual(parts);
    }),
    { seed, numRuns: 3000 },
  );
});

test("any text is a path that prints and parses again, or no path", () => {
  fc.assert(
    fc.property(textOf(["a", ".", "[", "]", '"', "\\", "0", "01", "9".repeat(30), " "]), (text) => {
      const path = parsePath(text);
      expect(path && parsePath(formatPath(path))).toEqual(path);
    }),
    { seed, numRuns: 3000 },
  );
});

test("any text is a usable number, duration, size or date, or none", () => {
  const text = textOf([
    "1",
    "0",
    "9".repeat(200),
    ".",
    "e",
    "-",
    "ms",
    "h",
    "d",
    " ",
    "KiB",
    "b",
    "2024-",
    "02-",
    "30",
    "T",
    "10:",
    "00",
    "Z",
  ]);
  fc.assert(
    fc.property(
      text,
      fc.constantFrom("number", "int", "duration", "bytes", "date" as const),
      (given, type) => {
        expect(Number.isFinite(Number(SCALARS[type].read(given) ?? 0))).toBe(true);
      },
    ),
    { seed, numRuns: 5000 },
  );
});
