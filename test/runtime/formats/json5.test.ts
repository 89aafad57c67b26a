import { expect, test } from "vitest";
import { parse, refusalOf, valuesOf } from "./reading.js";

test.each([
  ["{ a: -.5, b: +.5, c: [-.5e1, +.25E-1] }", { a: -0.5, b: 0.5, c: [-5, 0.025] }],
  ["{ a: .5, b: 5., c: -0x1F, d: +Infinity }", { a: 0.5, b: 5, c: -31, d: Infinity }],
  ["{true:1,false:true,null:null}", { true: 1, false: true, null: null }],
  ["{ a: [true, { true /* c */ : [null] }], NaN: 1 }", { a: [true, { true: [null] }], NaN: 1 }],
  ["{ true: 1, TRUE: 2 }", { true: 1, TRUE: 2 }],
  ["{ \\u0074rue: 1, é: 2, 𐐀a: 3 }", { true: 1, é: 2, 𐐀a: 3 }],
  ["{\u1680a:\u16801 }", { a: 1 }],
  ["{ // c\u2028a: 1, // c\u2029b: 2 }", { a: 1, b: 2 }],
  ["{ a: 'x\\\ny\\x41', b: '-.5' }", { a: "xyA", b: "-.5" }],
])("JSON5 reads %j", async (text, want) => {
  expect(await valuesOf("a.json5", text)).toEqual(want);
});

test("a number keeps its spelling, and a keyword its place and comment", async () => {
  const { root } = await parse("a.json5", "{\n  null: -.5, // c\n}");
  const want = { line: 2, column: 3, raw: "-.5", comments: [{ text: "c" }] };
  expect(root.fields.get("null")).toMatchObject(want);
});

test.each([
  ["json", '{ "a": -.5 }'],
  ["json", "{ true: 1 }"],
  ["json5", "{ a: -. }"],
  ["json5", "{ -.5: 1 }"],
  ["json5", "{ 😀: 1 }"],
])("%s still refuses %j", async (format, text) => {
  expect((await refusalOf(`a.${format}`, text)).code).toBe("syntax");
});
