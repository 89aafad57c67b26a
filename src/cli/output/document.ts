import path from "node:path";
import { configFiles } from "../../../generator/discover/candidates.js";
import { Folder } from "../../../generator/discover/folder.js";
import { toOutput } from "../../../generator/emit/output-file.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { staleErrors, writeOutputs } from "../../../generator/output/write.js";
import { throwErrors } from "../../../runtime/core/internal.js";
import { isPrivateFile } from "../../../runtime/layers/document.js";
import { usageError, type Invocation } from "../command.js";
import { describeWrite } from "../terminal.js";

// `--out` and `--check` for `confold docs` and `confold schema`, which each make one text file.

export interface DocumentOptions {
  /** The file to write, or `-` to print the text. */
  out?: string;
  check?: boolean;
}

interface Document {
  text: string;
  /** The absolute path to write to if there is no `--out`. */
  file: string;
  /** The command that writes it, without `--out`. A failed `--check` suggests running it. */
  command: string;
}

/** Whether a file written to the config folder under this name would be read as config. */
function wouldBeLayer(dir: string, name: string): boolean {
  const folder = new Folder({ dir });
  folder.files = [name];
  return !name.includes("/") && !isPrivateFile(name) && configFiles(folder).length > 0;
}

/** Writes the document, or checks that its file is up to date, or prints it. */
export async function outputDocument(
  { options, dir, json, out }: Invocation<DocumentOptions>,
  model: RedactedModel,
  { text, file, command }: Document,
): Promise<void> {
  if (options.out === "-") {
    if (options.check) throw usageError("--check needs a file.", "Name one with --out.");
    if (json) out.json({ ok: true, text });
    else out.line(text.trimEnd());
    return;
  }
  const output = toOutput(model.dir, path.resolve(options.out ?? file), text);
  if (wouldBeLayer(model.dir, output.name)) {
    const hint = "Write it outside the config folder, or end its name with .schema.json or .md.";
    throw usageError(`${output.name} would be read as a config file.`, hint);
  }
  const update = options.out ? `${command} --out ${options.out}` : command;
  if (options.check) throwErrors(staleErrors([output], `Run ${update}, and commit the result.`));
  const written = !options.check && (await writeOutputs([output])).length > 0;
  if (json) out.json({ ok: true, file: output.file, written });
  else out.line(out.paint("green", describeWrite(dir, output.file, written)));
}
