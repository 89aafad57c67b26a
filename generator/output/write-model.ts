import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { isCelRule, throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { finalIssues } from "../check/report.js";
import { findUpwards } from "../discover/upwards.js";
import { isGenerated, toOutput, type Output } from "../emit/output-file.js";
import { filesFor } from "../emit/typescript/dialects.js";
import { generateCommand } from "../emit/typescript/header.js";
import { keysBelow } from "../keys/key.js";
import type { Model } from "../model/model.js";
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
  /** What a later run may compare. None while a warning is about files that it does not follow. */
  outputs: Output[] | undefined;
  file: string;
  written: boolean;
  environments: string[];
  warnings: Issue[];
}

function standaloneWarnings({ settings, root }: Model): Issue[] {
  if (!settings.standalone) return [];
  const withCel = [...keysBelow(root)].find(({ shape }) =>
    shape.rules?.some(({ name }) => isCelRule(name)),
  );
  const tag = withCel?.tags.find(({ name }) => isCelRule(name));
  if (!tag) return [];
  const message = `The output is not quite standalone: @${tag.name} makes it import confold/cel.`;
  const hint = 'Keep confold in "dependencies", or check this with the validate option instead.';
  return [warning("missing-dependency", message, { file: tag.file, line: tag.line, hint })];
}

/** narrow -> emit -> write, for a model that has no errors. */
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
  const warnings = finalIssues(
    [...standaloneWarnings(narrowed), ...aboutOutput],
    settings.ignore,
    options.strict ?? settings.strict,
  );
  throwErrors(warnings);
  await lastRun?.noteSettings(
    settings.include,
    filesFor(file).map(([each]) => each),
  );

  // ts-morph and prettier take half a second to import, which a folder with errors is spared.
  const { emit } = await import("../emit/typescript/emit.js");
  const namesIn = ({ environments }: RedactedModel): string[] =>
    environments.map(({ name }) => name);
  const outputs = await emit(model, file, { ...options, environments: namesIn(whole) });
  if (options.check) refuseStale(outputs, generateCommand(options));
  const written = !options.check && (await writeOutputs(outputs));
  return {
    model,
    outputs: aboutOutput.length ? undefined : outputs,
    file,
    written,
    environments: namesIn(model),
    warnings,
  };
}

const read = (file: string): string => (existsSync(file) ? readFileSync(file, "utf8") : "");

function isCommonJs(dir: string): boolean {
  const manifest = findUpwards("package.json", dir);
  return !!manifest && /"type"\s*:\s*"commonjs"/.test(read(manifest));
}

/** What around the output would keep an app from loading it. */
function outputWarnings(dir: string, file: string): Issue[] {
  const issues: Issue[] = [];
  const named = (each: string): string => toOutput(dir, each, "").name;
  // Only this way round: beside TypeScript, a JavaScript twin may be the compiler's own output.
  const twin = file.replace(/js$/, "ts");
  if (twin !== file && isGenerated(read(twin))) {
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
