import fs from "node:fs";
import { parseArgs } from "node:util";
import { toMarkdown, writeDocs } from "./report.js";
import type { Result, Settings } from "./section.js";
import { comments } from "./sections/comments.js";
import { environments } from "./sections/environments.js";
import { generate } from "./sections/generate.js";
import { get } from "./sections/get.js";
import { nodeConfig } from "./sections/node-config.js";
import { startup, startupWithVariable } from "./sections/startup.js";
import { tsc } from "./sections/tsc.js";
import { createWorkspace } from "./workspace.js";

const SECTIONS = new Map(
  Object.entries({
    startup,
    variable: startupWithVariable,
    environments,
    "node-config": nodeConfig,
    get,
    generate,
    tsc,
    comments,
  }),
);

const USAGE = `npm run bench -- [section...] [options]

Sections: ${[...SECTIONS.keys()].join(", ")}; all by default.
  --keys 200,2000  the sizes for start-up and get, from 200 up
  --runs 5         how many processes each median is taken over
  --match REGEX    only the contenders with such a name
  --keep           leave the apps on disk, to profile them
  --write          put the figures and the chart in docs/performance.md`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    keys: { type: "string" },
    runs: { type: "string" },
    match: { type: "string" },
    keep: { type: "boolean" },
    write: { type: "boolean" },
    help: { type: "boolean" },
  },
});
const keys = values.keys?.split(",").map(Number);
const runs = values.runs === undefined ? undefined : Number(values.runs);
const isValid =
  positionals.every((name) => SECTIONS.has(name)) &&
  (runs ?? 1) >= 1 &&
  (keys ?? []).every((count) => count >= 200);
if (values.help || !isValid) {
  console.log(USAGE);
  process.exit(isValid ? 0 : 2);
}

const settings: Settings = {
  workspace: createWorkspace(),
  keys,
  runs,
  match: new RegExp(values.match ?? ""),
};
try {
  const results = new Map<string, Result>();
  for (const [name, section] of SECTIONS) {
    if (positionals.length && !positionals.includes(name)) continue;
    const result = section(settings);
    results.set(name, result);
    console.log(`## ${name}\n\n${await toMarkdown(result)}`);
  }
  if (values.write) await writeDocs(results);
} finally {
  if (values.keep) console.log(`The apps are in ${settings.workspace}`);
  else fs.rmSync(settings.workspace, { recursive: true, force: true });
}
