// How the time and memory of `generate` grow with the comments of a file, in every format.
// Each figure is a fresh process, and each ratio compares 6 MB of comments with 0.6 MB.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { interleave, node } from "../measure.js";
import { figure, type Result, type Settings, type Target } from "../section.js";
import { ROOT } from "../workspace.js";

/** The bytes of comments in the larger file. The smaller one has a tenth of them. */
const LARGE = 6_000_000;

const API = pathToFileURL(path.join(ROOT, "dist/src/index.js")).href;
const SCRIPT = `const { generate } = await import(${JSON.stringify(API)});
const start = performance.now();
await generate({ dir: process.argv[1] });
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, megabytes: process.resourceUsage().maxRSS / 1024 }));`;

/** For each extension: the mark of a comment, and a file with some text above its one key. */
const FORMATS: Record<string, [mark: string, file: (above: string) => string]> = {
  yaml: ["#", (above) => `${above}port: 1\n`],
  toml: ["#", (above) => `${above}port = 1\n`],
  json: ["//", (above) => `{\n${above}"port": 1\n}\n`],
  hcl: ["#", (above) => `${above}port = 1\n`],
  ini: [";", (above) => `${above}port = 1\n`],
  properties: ["#", (above) => `${above}port=1\n`],
  env: ["#", (above) => `${above}port=1\n`],
};

function repeatTo(bytes: number, text: string): string {
  return text.repeat(Math.ceil(bytes / text.length));
}

/** A blank line below the comments detaches them from the key. */
const COMMENTS: Record<string, (mark: string, bytes: number) => string> = {
  "short, attached": (mark, bytes) => repeatTo(bytes, `${mark} a short note\n`),
  "short, loose": (mark, bytes) => `${repeatTo(bytes, `${mark} a short note\n`)}\n`,
  "one long, attached": (mark, bytes) => `${mark}${repeatTo(bytes, " a long note")}\n`,
  "one long, loose": (mark, bytes) => `${mark}${repeatTo(bytes, " a long note")}\n\n`,
};

type Cost = { ms: number; megabytes: number };

/** A full run of `generate` on a folder that holds just this file. */
function trial(dir: string, name: string, text: string): () => Cost {
  return () => {
    fs.rmSync(dir, { recursive: true, force: true });
    fs.mkdirSync(dir, { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
    return JSON.parse(node(["--input-type=module", "-e", SCRIPT, dir], dir)) as Cost;
  };
}

export function comments({ workspace, runs = 1 }: Pick<Settings, "workspace" | "runs">): Result {
  const dir = path.join(workspace, "comments");
  const rows = [["format", "comments", "6 MB: ms", "6 MB: peak MB", "time ratio", "memory ratio"]];
  const worst = { time: 0, memory: 0 };
  for (const [extension, [mark, file]] of Object.entries(FORMATS)) {
    for (const [kind, text] of Object.entries(COMMENTS)) {
      const trials = [LARGE / 10, LARGE].map((bytes) =>
        trial(dir, `prod.${extension}`, file(text(mark, bytes))),
      );
      const [small, large] = interleave(runs, trials) as [Cost, Cost];
      const time = large.ms / small.ms;
      const memory = large.megabytes / small.megabytes;
      rows.push([extension, kind, ...[large.ms, large.megabytes, time, memory].map(figure)]);
      worst.time = Math.max(worst.time, time);
      worst.memory = Math.max(worst.memory, memory);
    }
  }
  const targets = Object.entries(worst).map(([cost, value]): Target => ({
    name: `\`generate\`: the ${cost} for 6 MB of comments over 0.6 MB, at worst`,
    value,
    bound: ["at most", 12],
  }));
  return { rows, targets };
}
