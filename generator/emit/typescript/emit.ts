import { format } from "prettier";
import { configError, messageOf } from "../../../runtime/core/internal.js";
import { toEmbedded, type RedactedModel } from "../../model/redacted.js";
import type { NarrowOptions } from "../../narrow/narrow.js";
import { toOutput, type Output } from "../output-file.js";
import { filesFor, type Dialect } from "./dialects.js";
import { generatedHeader } from "./header.js";
import { toModule } from "./module.js";
import { prettierOptions } from "./prettier-options.js";
import { printModule } from "./print.js";

export interface EmitOptions extends NarrowOptions {
  /** Those of the whole folder, of which a narrowed model may hold only one. */
  environments: readonly string[];
}

/** The inlined runtime is minified JavaScript. All that the file exports has its type written out. */
const UNCHECKED = "/* eslint-disable */\n// @ts-nocheck\n";

async function formatAsUser(text: string, file: string): Promise<string> {
  try {
    const options = await prettierOptions(file);
    // babel-ts prints the same as the typescript parser, and loads in a fraction of the time.
    return await format(text, {
      ...options,
      filepath: file,
      parser: "babel-ts",
      requirePragma: false,
    });
  } catch (thrown) {
    const message = `prettier could not format the output: ${messageOf(thrown).split("\n", 1).join()}`;
    throw configError("write-failed", message, {
      hint: "Check your prettier settings and their plugins.",
    });
  }
}

/** The generated file, or for JavaScript its declarations and then the file. */
export async function emit(
  model: RedactedModel,
  out: string,
  options: EmitOptions,
): Promise<Output[]> {
  const module = toModule(model, toEmbedded(model, options.only), options.environments);
  const header = (dialect: Dialect): string =>
    `${generatedHeader(options)}${module.runtime && dialect !== "declarations" ? UNCHECKED : ""}\n`;
  return Promise.all(
    filesFor(out).map(async ([file, dialect]) =>
      toOutput(
        model.dir,
        file,
        await formatAsUser(header(dialect) + printModule(module, dialect), file),
      ),
    ),
  );
}
