// Run with: npx tsx --max-old-space-size=512 test/bench/formats.ts
import { MAX_VALUES } from "../../runtime/core/limits.js";
import { parse, refusalOf } from "../runtime/formats/reading.js";

const lines = (count: number, line: (name: string) => string) =>
  Array.from({ length: count }, (_, index) => line(`k${index.toString(36)}`)).join("\n");

const TEXT_FORMATS: Record<
  string,
  [flat: (name: string) => string, nested: (name: string) => string]
> = {
  yaml: [(name) => `${name}: 1`, (name) => `${name}:\n  a: 1`],
  toml: [(name) => `${name} = 1`, (name) => `[${name}]\na = 1`],
  json: [(name) => `"${name}": 1,`, (name) => `"${name}": {"a": 1},`],
  ini: [(name) => `${name} = 1`, (name) => `[${name}]\na = 1`],
  properties: [(name) => `${name}=1`, (name) => `${name}.a=1`],
  env: [(name) => `${name}=1`, (name) => `${name}__a=1`],
  hcl: [(name) => `${name} = 1`, (name) => `${name} { a = 1 }`],
};

/** The mean, so that small runs pay their share of garbage collection. */
async function milliseconds(runs: number, work: () => Promise<unknown>) {
  const start = performance.now();
  for (let run = 0; run < runs; run++) await work();
  return (performance.now() - start) / runs;
}

const rows: Record<string, Record<string, number>> = {};
for (const [format, [flat, nested]] of Object.entries(TEXT_FORMATS)) {
  const file = `a.${format}`;
  const text = (count: number, line: typeof flat) =>
    format === "json" ? `{${lines(count, line)}}` : lines(count, line);
  const row: Record<string, number> = (rows[format] = {});
  for (const [shape, line] of [
    ["flat", flat],
    ["nested", nested],
  ] as const) {
    const [small, large] = [text(1000, line), text(10_000, line)];
    await parse(file, large);
    const smallTime = await milliseconds(50, () => parse(file, small));
    const largeTime = await milliseconds(5, () => parse(file, large));
    row[`${shape}, ms`] = Math.round(largeTime);
    row[`${shape}, 10x keys`] = Number((largeTime / smallTime).toFixed(1));
  }
  const tooMany = Buffer.from(text(MAX_VALUES + 1, flat));
  row["refusal, ms"] = Math.round(await milliseconds(1, () => refusalOf(file, tooMany)));
}
console.table(rows);
