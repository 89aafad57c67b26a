import { expect, test } from "vitest";
import { readCel, referencedScope } from "../../../runtime/cel/references.js";

test.each([
  ["self <= config.max-1", ["own.key", "max"]],
  ['config.a["b-c"].d > 0', ["a.b-c.d"]],
  ["(config.a).b > 0", ["a.b"]],
  ["config.m[config.k].x > 0", ["m.*.x", "k"]],
  ["has(config.a.b) && config.s.startsWith(self.p)", ["a.b", "s", "own.key.p"]],
  ["config.l.all(i, i.x > 0)", ["l", "l.*.x"]],
  ["[1].all(config, config > 0) && config.a > 0", ["a"]],
  ['{"k": config.a}.size() > 0', ["a"]],
  ['environment == "config.a"', []],
])("`%s` reads %j", (expression, keys) => {
  const { references } = readCel(expression, ["own", "key"]);
  const shown = references.map((each) =>
    referencedScope(each)
      .map((step) => step ?? "*")
      .join("."),
  );
  expect(shown).toEqual(keys);
});

test("a name outside any reference is listed apart", () => {
  const expression = '"port" in config.a && config.l.filter(i, true)[0].host != ""';
  expect(readCel(expression, []).otherNames).toEqual(["port", "host"]);
});
