import { expect, test } from "vitest";
import { TypePrinter } from "../../../generator/emit/typescript/types.js";
import { build, type Files } from "../../support/sandbox.js";

async function interfacesOf(files: Files) {
  const { interfaces } = new TypePrinter((await build(files)).model.root);
  return interfaces.map(({ properties }) =>
    properties
      .map(({ name, optional, type }) => `${name}${optional ? "?" : ""}: ${type}`)
      .join("; "),
  );
}

test.each([
  ["a: 1", "a: 1.5", "a: number"],
  ["a: 1", "", "a?: number"],
  ["a: 1", "a: 9007199254740993", "a: bigint"],
  ["a: 2024-01-15", "a: x", "a: string"],
  ["a: 1", "a: null", "a: number | null"],
  ["a:", "a: null", "a: string | null"],
  ["a: []", "a: []", "a: readonly string[]"],
  ["a: []", "a: [1]", "a: readonly number[]"],
  ["a: [1, x]", "a: []", "a: readonly (number | string)[]"],
  ["a: {}", "a: {}", "a: Readonly<Record<string, unknown>>"],
  ["a: 1", "a: '2'", "a: number | string"],
  ["a: ${A:-8080}", "a: ${A}", "a: number"],
  ["a: ${A:-${B:-true}}", "a: ${A}", "a: boolean"],
  ["a: ${A:-007}", "a: ${A}", "a: string"],
  ["a: ${A:-1}", "a: ${A:-x}", "a: string"],
  ["a: 1 # @optional", "a: 1", "a?: number"],
  ["a: 5", "a: '' # @required", "a: number"],
  ["a: 5", "a: null # @required", "a: number"],
  ["a: x # @secret", "a:", "a: string"],
  ["a: 1s # @type duration", "a: 2", "a: number"],
  ["a: [] # @type (int | boolean)[] | date", "a: []", "a: readonly (number | boolean)[] | Date"],
  ["a: {} # @map @type bytes", "a: { x: 1kB }", "a: Readonly<Record<string, number>>"],
  ["a: x # @enum x y", "a: z", "a: string"],
])("dev has `%s` and prod has `%s`: %s", async (dev, prod, type) => {
  expect(await interfacesOf({ "dev.yaml": dev, "prod.yaml": prod })).toEqual([type]);
});

test("a list of tables has one item interface, and a field that some lack is optional", async () => {
  expect(await interfacesOf({ "prod.yaml": "hosts: [{ name: a }, { name: b, port: 1 }]" })).toEqual(
    ["hosts: readonly HostsItem[]", "name: string; port?: number"],
  );
});

test("a field is required wherever its table is present", async () => {
  expect(await interfacesOf({ "dev.yaml": "tls: { cert: a }", "prod.yaml": "" })).toEqual([
    "tls?: TlsConfig",
    "cert: string",
  ]);
});

test("an @enum that every environment includes narrows the type", async () => {
  const base = "a: x # @enum x y\nb: [1] # @enum 1 2";
  expect(await interfacesOf({ "base.yaml": base, "dev.yaml": "", "prod.yaml": "" })).toEqual([
    'a: "x" | "y"; b: readonly (1 | 2)[]',
  ]);
});

test("only a file that introduces a key documents it", async () => {
  const { model } = await build({
    "base.yaml": "port: 1\n# The host.\nhost: a",
    "test.yaml": "# A random port.\nport: 0\n# Loopback.\nhost: b\n# Only here.\nseed: 1 # @min 0",
  });
  const docs = Array.from(model.root.fields ?? [], ([name, { shape }]) => [name, shape.docs]);
  expect(Object.fromEntries(docs)).toEqual({
    port: undefined,
    host: "The host.",
    seed: "Only here.",
  });
});
