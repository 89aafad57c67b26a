// What the runtime reads from format 2 must be what the build knew, for every kind of output.
import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { expect, test } from "vitest";
import { Document, isMap, isScalar, visit } from "yaml";
import { analyze } from "../../generator/model/analyze.js";
import { toDefinition } from "../../generator/model/definition.js";
import { LEFT_OUT } from "../../generator/model/layer-rows.js";
import type { Model } from "../../generator/model/model.js";
import { narrow } from "../../generator/narrow/narrow.js";
import { walk } from "../../runtime/core/data/path.js";
import { isTable } from "../../runtime/core/data/table.js";
import { contentsOf } from "../../runtime/core/embedded/any-format.js";
import { encode } from "../../runtime/core/embedded/format-2/encode.js";
import { ConfigError, isError } from "../../runtime/core/issue.js";
import { sandbox } from "../support/sandbox.js";

const name = fc.constantFrom("a", "b", "c", "7", "a.b", "-x", "none", "at", "item", "__proto__");
const scalar = fc.constantFrom<unknown>(
  ...[1, -2.5, Infinity, 2n ** 60n, true, null, "", "x", "none", "!date x", "a: b,", "# -1"],
  ...["one\ntwo", "`\\", "\u2028", "${A:-d}", "${B}"],
);
const { table } = fc.letrec<{ table: Record<string, unknown>; value: unknown }>((tie) => ({
  table: fc.array(fc.tuple(name, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    scalar,
    fc.array(tie("value"), { maxLength: 2 }),
    tie("table"),
  ),
}));
const comment = fc.constantFrom(
  ...["", "", "", "", "", "Docs.", "One\n two\n three\n four", "@public", "@public", "@secret"],
  ...["@optional", "@required", "@not nope", "@max 99", "@merge replace", "@merge append", "@map"],
);
const file = fc.record({
  values: table,
  comments: fc.array(comment, { minLength: 12, maxLength: 12 }),
  style: fc.constantFrom("block", "block", "flow", "toml", "json"),
  unset: fc.subarray(["a", "b.a"], { maxLength: 1 }),
});
type File = typeof file extends fc.Arbitrary<infer T> ? T : never;

function print({ values, comments, style, unset }: File, imports: string[]): [string, string] {
  const all = { pp_imports: imports, pp_unset: unset, ...values };
  try {
    if (style === "toml") return ["toml", toToml(all)];
    if (style === "json") return ["json", JSON.stringify(all)];
  } catch {
    // Those formats cannot hold every value, and YAML can.
  }
  const document = new Document(all, { aliasDuplicateObjects: false });
  let count = 0;
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || String(key.value).startsWith("pp_")) return undefined;
      const text = comments[count++];
      if (text) key.commentBefore = ` ${text}`;
      if (style !== "flow" || !isMap(value)) return undefined;
      value.flow = true;
      return visit.SKIP;
    },
  });
  return ["yaml", String(document)];
}

/** As text, with a table's keys in any order. */
function sorted(value: unknown): string {
  return JSON.stringify(JSON.parse(encode(value)), (_, each: unknown) =>
    isTable(each) ? Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)) : each,
  );
}

function expectSame(model: Model, isPublic: boolean) {
  for (const embed of [true, false])
    expect(sorted(contentsOf(toDefinition(model, { embed })).shape())).toBe(
      sorted(model.root.shape),
    );
  const definition = toDefinition(model);
  const contents = contentsOf(definition);
  for (const [index, environment] of definition.environments.entries()) {
    // A public table may be left empty, and then come later than it did.
    const show = isPublic ? sorted : encode;
    expect(show(contents.prebuilt(environment).values)).toBe(
      show(model.environments[index]?.values),
    );
    for (const layer of contents.layers(environment)) {
      const built = model.layers.find((each) => each.name === layer.name);
      walk(layer.values, (value, path) => {
        expect(value).not.toBe(LEFT_OUT);
        if (path.length) expect(layer.locate?.(path)?.line).toBe(built?.locate?.(path)?.line);
      });
    }
  }
}

test("shapes, values, their order and their lines survive the generated text", async () => {
  const seen = { whole: 0, only: 0, public: 0 };
  await fc.assert(
    fc.asyncProperty(file, file, file, async (base, dev, prod) => {
      const files: Record<string, string> = {};
      const add = (stem: string, each: File, imports: string[]) => {
        const [extension, text] = print(each, imports);
        files[`${stem}.${extension}`] = text;
        return [`${stem}.${extension}`];
      };
      add("prod", prod, add("dev", dev, add("base", base, [])));
      const { model, issues } = await analyze({ dir: sandbox(files).dir });
      if (!model || issues.some(isError)) return;
      for (const options of [
        {},
        { only: "prod" },
        { only: "dev" },
        { public: true },
        { public: true, only: "prod" },
      ]) {
        let narrowed: Model;
        try {
          narrowed = narrow(model.unredacted, options);
        } catch (thrown) {
          // It has no public key, or one that would leak.
          if (thrown instanceof ConfigError) continue;
          throw thrown;
        }
        expectSame(narrowed, !!options.public);
        seen[options.public ? "public" : options.only ? "only" : "whole"]++;
      }
    }),
    { seed: 20261220, numRuns: 400 },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(40);
});
