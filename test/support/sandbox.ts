import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { checkedModel } from "../../generator/model/analyze.js";
import { toDefinition } from "../../generator/model/definition.js";
import { ConfigError, load as loadDefinition } from "../../runtime/core/index.js";
import type { Definition, LoadedConfig, LoadOptions } from "../../runtime/core/index.js";
import { describeIssue } from "../../runtime/core/issue.js";
import { run } from "../../src/cli/program.js";
import { generate, type GenerateOptions } from "../../src/index.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export type Files = Record<string, string | Uint8Array>;

/** Any path and any value, as in JavaScript. */
export interface LooseTypes {
  values: Record<string, unknown>;
  paths: Record<string, unknown>;
  environment: string;
}
export type Options = LoadOptions<LooseTypes>;

/** A `base.yaml`, and a `prod.yaml` that imports it. Prod's own text starts on line 2. */
export function chain(base: string, prod = ""): Files {
  return { "base.yaml": base, "prod.yaml": `pp_imports: [base.yaml]\n${prod}` };
}

export function settings(value: object): Files {
  return { "confold.json": JSON.stringify(value) };
}

export function writeFiles(dir: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
}

/** A scratch app with `files` in its config folder, and this package installed. It goes when the test ends. */
export function sandbox(files: Files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "confold-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const dir = path.join(root, "config");
  fs.mkdirSync(dir);
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(ROOT, path.join(root, "node_modules/confold"), "junction");
  writeFiles(root, { "package.json": '{ "type": "module" }' });
  writeFiles(dir, files);
  let imports = 0;
  return {
    root,
    dir,
    write: (more: Files) => writeFiles(dir, more),
    read: (name: string) => fs.readFileSync(path.join(dir, name), "utf8"),
    generate: (options?: GenerateOptions) => generate({ dir, ...options }),
    /** Generates JavaScript, and imports it. */
    async importGenerated(options?: GenerateOptions) {
      const out = path.join(root, `config-${imports++}.gen.mjs`);
      await generate({ dir, out, ...options });
      return import(out);
    },
    /** Runs a command on the config folder, in this process. */
    async cli(argv: string[], env: Record<string, string> = {}) {
      const output = { stdout: "", stderr: "" };
      const stream = (name: keyof typeof output) => ({
        write: (text: string) => (output[name] += text),
      });
      const code = await run([...argv, "--dir", dir], {
        stdout: stream("stdout"),
        stderr: stream("stderr"),
        env,
      });
      return { code, ...output };
    },
  };
}

/** The definition that a generated file would hold, without the cost of printing one. */
export async function build(files: Files) {
  const app = sandbox(files);
  const { model, warnings } = await checkedModel({ dir: app.dir });
  const definition = toDefinition(model.unredacted) as Definition<LooseTypes>;
  /** `APP_ENV` is prod unless `env` says otherwise. */
  const load = (env: object = {}, options: Options = {}): LoadedConfig<LooseTypes> =>
    loadDefinition(definition, {
      env: { APP_ENV: "prod", ...env },
      onWarning: () => undefined,
      ...options,
    });
  return {
    ...app,
    model,
    definition,
    warnings,
    warned: warnings.map(describeIssue).join("\n"),
    load,
  };
}

export async function load(files: Files, env?: object, options?: Options) {
  return (await build(files)).load(env, options);
}

/** The `ConfigError` that `work` must end in. */
export async function failure(work: () => unknown): Promise<ConfigError> {
  const thrown: unknown = await Promise.resolve()
    .then(work)
    .then(
      () => "no error",
      (error: unknown) => error,
    );
  expect(thrown).toBeInstanceOf(ConfigError);
  return thrown as ConfigError;
}
