// The output stage, which also runs narrow and emit. In: the model of a folder that has no errors.
// Out: the generated files on disk, or with `check`, an error if they are out of date.

import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { isCelRule, throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { keysWithCel } from "../check/check.js";
import { finalIssues } from "../check/report.js";
import { findUpwards } from "../discover/upwards.js";
import { filesFor, isGenerated, toOutput, type Output } from "../emit/output-file.js";
import { generateCommand } from "../emit/typescript/header.js";
import { namesOf, type Model } from "../model/model.js";
import { RedactedModel } from "../model/redacted.js";
import { narrow, type NarrowOptions } from "../narrow/narrow.js";
import type { LastRun } from "./last-run.js";
import { refuseStale, writeOutputs } from "./write.js";

export interface WriteOptions extends NarrowOptions {
  /** The file to write; `config.gen.ts` in the config folder by default. */
  out?: string | undefined;
  /** Writes nothing, and fails if the output is out of date. */
  check?: boolean | undefined;
  /** Turns warnings into errors. */
  strict?: boolean | undefined;
}

interface Written {
  /** The part of the model that the output holds. */
  model: RedactedModel;
  /**
   * The files for `LastRun.save`. Undefined if a warning is about a file beside the output, since
   * the record would not notice when that is mended.
   */
  outputs: Output[] | undefined;
  file: string;
  /** False if the files were up to date already. */
  written: boolean;
  environments: string[];
  warnings: Issue[];
}

/** Warns if a standalone output still imports confold, as it must for a CEL rule. */
function standaloneWarnings({ settings, root }: Model): Issue[] {
  if (!settings.standalone) return [];
  const tag = keysWithCel(root)[0]?.tags.find(({ name }) => isCelRule(name));
  if (!tag) return [];
  const message = `The output is not quite standalone: @${tag.name} makes it import confold/cel.`;
  const hint = 'Keep confold in "dependencies", or check this with the validate option instead.';
  return [warning("missing-dependency", message, { file: tag.file, line: tag.line, hint })];
}

/** Narrows the model, emits it and writes the files. */
export async function writeModel(
  whole: RedactedModel,
  options: WriteOptions,
  lastRun: Pick<LastRun<never>, "noteSettings"> | undefined,
): Promise<Written> {
  const { dir, settings } = whole;
  const file = whole.outputPath(options.out);
  const narrowed = await narrow(whole.unredacted, options);
  const model = new RedactedModel(narrowed);
  const aboutOutput = outputWarnings(dir, file);
  const allWarnings = [...standaloneWarnings(narrowed), ...aboutOutput];
  const warnings = finalIssues(allWarnings, settings.ignore, options.strict ?? settings.strict);
  throwErrors(warnings);
  const outputFiles = filesFor(file).map((output) => output.file);
  await lastRun?.noteSettings(settings.include, outputFiles);

  // ts-morph and prettier take half a second to import, which a folder with errors is spared.
  const { emit } = await import("../emit/typescript/emit.js");
  const environments = namesOf(whole.environments);
  const outputs = await emit(model, file, { ...options, environments });
  if (options.check) refuseStale(outputs, generateCommand(options));
  const written = !options.check && (await writeOutputs(outputs));
  return {
    model,
    outputs: aboutOutput.length ? undefined : outputs,
    file,
    written,
    environments: namesOf(model.environments),
    warnings,
  };
}

const readOrEmpty = (file: string): string => (existsSync(file) ? readFileSync(file, "utf8") : "");

function isCommonJs(dir: string): boolean {
  const manifest = findUpwards("package.json", dir);
  return !!manifest && /"type"\s*:\s*"commonjs"/.test(readOrEmpty(manifest));
}

/** Warns of files around the output that would keep an app from loading it. */
function outputWarnings(dir: string, file: string): Issue[] {
  const issues: Issue[] = [];
  const named = (target: string): string => toOutput(dir, target, "").name;
  // An old `config.gen.ts` would shadow a new `config.gen.js`. The reverse is not reported: a `.js`
  // file beside a `.ts` one may be the compiler's own output.
  const twin = file.replace(/js$/, "ts");
  if (twin !== file && isGenerated(readOrEmpty(twin))) {
    const message = `This is an earlier output, and TypeScript imports it in place of ${path.basename(file)}.`;
    issues.push(warning("stale-output", message, { file: named(twin), hint: "Delete it." }));
  }
  if (file.endsWith(".js") && isCommonJs(path.dirname(file))) {
    const message =
      "The output is an ES module, but package.json says that .js files are CommonJS.";
    const hint = "Name it .mjs, which require() loads too.";
    issues.push(warning("invalid-setting", message, { file: named(file), hint }));
  }
  return issues;
}
