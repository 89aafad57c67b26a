// How `confold check` grows with its input, and how soon it refuses input past a limit.
// Each figure is a fresh process with a 512 MB heap. Run after a build: tsx test/bench/scaling.ts [PATTERN]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { stringify as toToml } from "smol-toml";
import { stringify as toYaml } from "yaml";

type Files = Record<string, string>;

const API = new URL("../../dist/src/index.js", import.meta.url).href;
// The import is left out of the time, since a fixed cost would flatter the ratio.
const SCRIPT = `const { check } = await import(${JSON.stringify(API)});
const before = process.resourceUsage().maxRSS;
const start = performance.now();
const { issues } = await check({ dir: process.argv[1] });
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, kB: process.resourceUsage().maxRSS - before, issues: issues.slice(0, 1) }));`;

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const table = (count: number, value: (index: number) => unknown, name = "key") =>
  Object.fromEntries(range(count).map((index) => [`${name}${index}`, value(index)]));

function measure(
  files: Files,
  runs: number,
): { ms: number; kB: number; issues: { code: string; file: string; message: string }[] } {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "confold-scaling-"));
  try {
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(dir, name), text);
    const results = range(runs).map(() => {
      const args = ["--max-old-space-size=512", "--input-type=module", "-e", SCRIPT, dir];
      const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
      if (!stdout) throw new Error(stderr.slice(0, 500));
      return JSON.parse(stdout);
    });
    return results.sort((a, b) => a.ms - b.ms)[runs >> 1];
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

const TEXT_FORMATS: Record<string, (values: Record<string, unknown>) => string> = {
  yaml: toYaml,
  toml: toToml,
  json: (values) => JSON.stringify(values, null, 1),
};
/** A file's first lines, and then a line or more for each of many items or keys. */
const LISTS: Record<string, [head: string, line: (index: number) => string]> = {
  "items with a rule": ["list:", (n) => `  - ${n} # @min 0 @type int`],
  "items with docs and an example": [
    "list:",
    (n) => `  # Item ${n}.\n  - name: n${n} # @required @example ${n}`,
  ],
  "items with a variable of their own": ["list:", (n) => `  - pin: "" # @secret @env PIN_${n}`],
  "optional items": ["list:", (n) => `  - \${PEER_${n}} # @optional`],
  "items of a template": [
    'list: # @merge by url\n  # @template\n  - { url: "", depth: 1, tls: { on: true } }',
    (n) => (n % 2 ? `  - url: u${n}` : `  - url: \${URL_${n}}`),
  ],
  "optional tables": ["", (n) => `t${n}: { a: "\${A_${n}}" } # @optional`],
  "references to a value": ["port: 1", (n) => `k${n}: \${ref:port}`],
  "a chain of references": ["k0: 1", (n) => `k${n + 1}: \${ref:k${n}}`],
  "copies of a table": ["db: { host: a, port: 1 }", (n) => `k${n}: \${ref:db}`],
  "copies in a list": ["db: { host: a, port: 1 }\nlist:", () => `  - db: \${ref:db}`],
};
const GROWTH: [string, (keys: number) => Files][] = [
  ...Object.entries(TEXT_FORMATS).flatMap(([format, print]): typeof GROWTH => [
    [
      `flat ${format}`,
      (keys) => ({
        [`base.${format}`]: print(table(keys, String)),
        [`prod.${format}`]: print(table(keys / 10, String, "added")),
      }),
    ],
    [
      `nested ${format}`,
      (keys) => ({
        [`prod.${format}`]: print(table(keys / 100, () => table(10, () => table(10, String)))),
      }),
    ],
  ]),
  ...Object.entries(LISTS).map(([name, [head, line]]): (typeof GROWTH)[number] => [
    name,
    (count) => ({ "prod.yaml": [head, ...range(count).map(line)].join("\n") }),
  ]),
  [
    "diamond of imports",
    (keys) => {
      const parts = range(keys / 10).map(
        (index) =>
          [
            `part${index}.json`,
            JSON.stringify({ pp_imports: "base.json", ...table(10, String, `part${index}_`) }),
          ] as const,
      );
      return {
        ...Object.fromEntries(parts),
        "base.json": "{}",
        "prod.json": JSON.stringify({ pp_imports: parts.map(([name]) => name) }),
      };
    },
  ],
];

const doubling = (line: (index: number) => string) =>
  range(40)
    .map((index) => line(index + 1))
    .join("\n");
const LIMITS: Record<string, () => Files> = {
  "17 MiB": () => ({ "prod.yaml": `a: ${"x".repeat(17 << 20)}` }),
  "deep YAML": () => ({ "prod.yaml": `a: ${"[".repeat(1e6)}` }),
  "deep TOML": () => ({ "prod.toml": `${"a.".repeat(1e6)}a = 1` }),
  "deep imports": () =>
    Object.fromEntries(
      range(1000).map((index) => [
        `f${index}.yaml`,
        index < 999 ? `pp_imports: f${index + 1}.yaml` : "",
      ]),
    ),
  "many values": () => ({ "prod.json": JSON.stringify({ a: range(1.1e6) }) }),
  aliases: () => ({
    "prod.yaml": `k0: &k0 [1]\n${doubling((n) => `k${n}: &k${n} [*k${n - 1}, *k${n - 1}]`)}`,
  }),
  "placeholder text": () => ({
    "prod.yaml": `k0: x\n${doubling((n) => `k${n}: \${key:k${n - 1}}\${key:k${n - 1}}`)}`,
  }),
  "copies of copies": () => ({
    "prod.yaml": `k0: { a: 1 }\n${doubling((n) => `k${n}: { a: '\${ref:k${n - 1}}', b: '\${ref:k${n - 1}}' }`)}`,
  }),
  "placeholder values": () => ({
    "prod.yaml": `k0: [1]\n${doubling((n) => `k${n}: ['\${key:k${n - 1}}', '\${key:k${n - 1}}'] # @type int${"[]".repeat(n + 1)}`)}`,
  }),
};

const wanted = new RegExp(process.argv[2] ?? "");
console.log(
  "| input | 2,000 keys (ms) | 20,000 keys (ms) | ratio | of memory |\n| --- | --- | --- | --- | --- |",
);
for (const [name, files] of GROWTH.filter(([name]) => wanted.test(name))) {
  const [small, large] = [measure(files(2000), 3), measure(files(20_000), 3)];
  if (large.issues[0]) throw new Error(large.issues[0].message);
  console.log(
    `| ${name} | ${small.ms.toFixed(0)} | ${large.ms.toFixed(0)} | ${(large.ms / small.ms).toFixed(1)} | ${(large.kB / small.kB).toFixed(1)} |`,
  );
}
console.log("\n| past a limit | refused in (ms) |\n| --- | --- |");
for (const [name, files] of Object.entries(LIMITS).filter(([name]) => wanted.test(name))) {
  const { ms, issues } = measure(files(), 1);
  if (issues[0]?.code !== "limit" || !issues[0].file)
    throw new Error(`${name}: ${JSON.stringify(issues)}`);
  console.log(`| ${name} | ${ms.toFixed(0)} |`);
}
