// A block that starts with a file's name in a comment is written to that file, and a `console` block
// is run, in the order of the page. Code that needs a server or a deployed machine is compiled only.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { isConfigFile, parseFile } from "../../runtime/formats/parse.js";
import { compile, RESOLUTIONS } from "../support/compile.js";
import { ROOT, sandbox, writeFiles } from "../support/sandbox.js";
import { PAGES, readPage, RECIPES, squeeze, stepsOf, type Block } from "./pages.js";

const PROGRAMS: Record<string, string> = {
  confold: path.join(ROOT, "dist/src/cli/bin.js"),
  tsx: createRequire(import.meta.url).resolve("tsx/cli"),
};

/** What a fragment may use without declaring it. */
const SURROUNDINGS = `
import * as generated from "./config/config.gen.js";
declare global {
  const { keys, load, loadAsync, definition }: typeof generated;
  const config: generated.LoadedConfig;
  const { files, flags, readConfigFile, saveValue, text, userConfigDir }: typeof import("confold/node");
  ${["http", "etcd", "consul", "vault", "kubernetes", "aws-ssm", "aws-secrets"]
    .map(
      (name) => `const { ${name.replace("-s", "S")} }: typeof import("confold/sources/${name}");`,
    )
    .join("\n")}
  const { readFile }: typeof import("node:fs/promises");
  const log: Record<"info" | "error" | "setLevel", (text: string) => void>;
  const program: { parse(argv: string[], options: object): void };
  const address: string, ca: string, password: string, token: string, endpoints: string[];
  const sources: import("confold/runtime").Source[], onChange: () => void, client: never, kubeConfig: never;
}`;

/** A page with no console block, or no config of its own, is about the example folder. */
function appFor(blocks: Block[]) {
  const isOwn =
    blocks.some(({ language }) => language === "console") &&
    blocks.some(({ file }) => file?.startsWith("config/"));
  const app = sandbox();
  if (!isOwn) fs.cpSync(path.join(ROOT, "example-config"), app.dir, { recursive: true });
  fs.symlinkSync(
    path.join(ROOT, "node_modules/zod"),
    path.join(app.root, "node_modules/zod"),
    "junction",
  );
  return { ...app, isOwn };
}

function runTranscript(transcript: string, cwd: string) {
  for (const { command, expected } of stepsOf(transcript)) {
    const [settings = "", call = ""] = command.replace(/ +#.*/, "").split("npx ");
    const variables = Object.fromEntries(
      settings
        .split(" ")
        .filter(Boolean)
        .map((pair) => pair.split("=")),
    );
    const [program = "", ...args] = call.split(" ");
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [PROGRAMS[program] ?? program, ...args],
      { cwd, env: variables, encoding: "utf8" },
    );
    for (const line of expected) expect(squeeze(stderr + stdout), command).toContain(squeeze(line));
    expect(status, `${command}\n${stderr}`).toBe(expected[0]?.startsWith("error") ? 1 : 0);
  }
}

const isRecipe = (page: string) => RECIPES.some((name) => page === `docs/${name}.md`);
const pages = PAGES.filter((page) => !isRecipe(page)).map(
  (page) => [page, readPage(page).blocks] as const,
);

test.each(pages.filter(([, blocks]) => blocks.some(({ language }) => language === "console")))(
  "the commands in %s print what it shows",
  (_, blocks) => {
    const app = appFor(blocks);
    for (const { language, file, text } of blocks) {
      if (language === "console") runTranscript(text, app.root);
      else if (file) writeFiles(app.root, { [file]: text });
    }
  },
);

test("every TypeScript example compiles", async () => {
  const example = appFor([]);
  writeFiles(example.root, { "surroundings.d.ts": SURROUNDINGS });
  const files = [path.join(example.root, "surroundings.d.ts")];
  for (const [page, blocks] of pages) {
    const own = appFor(blocks);
    const { root } = own.isOwn ? own : example;
    for (const [index, { language, file, text }] of blocks.entries()) {
      if (own.isOwn && file?.startsWith("config/")) writeFiles(root, { [file]: text });
      if (language !== "ts") continue;
      if (own.isOwn) await own.generate();
      const folder = file ? path.dirname(file) : "src";
      const name = `${folder}/${path.basename(page, ".md")}-${index}.ts`;
      writeFiles(root, { [name]: `${text}\nexport {};` });
      files.push(path.join(root, name));
    }
  }
  const lenient = {
    noUnusedLocals: false,
    noUnusedParameters: false,
    noPropertyAccessFromIndexSignature: false,
    skipLibCheck: true,
    declaration: false,
  };
  expect(
    compile(files, {
      ...RESOLUTIONS.nodenext,
      ...lenient,
      types: ["node"],
      typeRoots: [path.join(ROOT, "node_modules/@types")],
    }),
  ).toEqual([]);
});

test("every config example can be read", async () => {
  const blocks = pages.flatMap(([page, all]) =>
    all.map(({ language, text }) => ({ file: `${page}.${language}`, text })),
  );
  for (const { file, text } of blocks.filter((block) => isConfigFile(block.file))) {
    expect((await parseFile(text, { file })).warnings).toEqual([]);
  }
});
