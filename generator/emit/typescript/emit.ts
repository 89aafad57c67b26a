// The emit stage. In: a redacted model. Out: the text of the files to write. This file emits the
// generated module: module.ts decides what it holds, print.ts prints it, and prettier formats it.
// The folders beside this one emit JSON Schema and Markdown.
//
// It imports ts-morph and prettier, which are slow to load, so import it lazily.

import { format } from "prettier";
import { configError, messageOf } from "../../../runtime/core/internal.js";
import type { RedactedModel } from "../../model/redacted.js";
import { filesFor, toOutput, type Output, type OutputPlan } from "../output-file.js";
import { generatedHeader } from "./header.js";
import { LongDocs } from "./long-docs.js";
import { toModule } from "./module.js";
import { prettierOptions } from "./prettier-options.js";
import { printModule } from "./print.js";

/**
 * Turns off checks and coverage in a standalone file, whose inlined runtime is minified JavaScript. Its exports
 * keep their types, since each is written out.
 */
const UNCHECKED = "/* eslint-disable */\n/* istanbul ignore file */\n// @ts-nocheck\n";

/**
 * Formats with the project's own prettier settings, so that its formatter leaves the file alone.
 */
export async function formatAsUser(text: string, file: string): Promise<string> {
  try {
    const options = { ...(await prettierOptions(file)), filepath: file, requirePragma: false };
    // babel-ts prints the same as the typescript parser, and loads in a fraction of the time.
    return await format(text, { ...options, parser: "babel-ts" });
  } catch (thrown) {
    const [reason = ""] = messageOf(thrown).split("\n", 1);
    const hint = "Check your prettier settings and their plugins.";
    throw configError("write-failed", `prettier could not format the output: ${reason}`, { hint });
  }
}

/**
 * The generated file, or for JavaScript its declarations and then the file. `environments` are all
 * the folder's, though a narrowed model may hold only one.
 */
export async function emit(
  model: RedactedModel,
  plan: OutputPlan,
  environments: readonly string[],
): Promise<Output[]> {
  const longDocs = new LongDocs();
  const module = longDocs.setAside(toModule(model, plan, environments));
  const outputs: Output[] = [];
  for (const { file, dialect } of filesFor(plan.file)) {
    const pragmas = module.runtime?.code && dialect !== "declarations" ? UNCHECKED : "";
    const text = `${generatedHeader(plan)}${pragmas}\n${printModule(module, dialect)}`;
    outputs.push(toOutput(model.dir, file, longDocs.putBack(await formatAsUser(text, file))));
  }
  return outputs;
}
