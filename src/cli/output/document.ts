import path from "node:path";
import { configFiles } from "../../../generator/discover/candidates.js";
import { Folder } from "../../../generator/discover/folder.js";
import { toOutput } from "../../../generator/emit/output-file.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { refuseStale, writeOutputs } from "../../../generator/output/write.js";
import { printable } from "../../../runtime/core/internal.js";
import { isPrivateFile } from "../../../runtime/layers/document.js";
import { usageError, type Invocation } from "../command.js";
import { toJson } from "../terminal.js";
import { shownPath } from "./issues.js";

export interface DocumentOptions {
  out?: string;
  check?: boolean;
}

interface Document {
  text: string;
  /** Where it goes without `--out`. Absolute. */
  file: string;
  /** What writes it, less `--out`. */
  command: string;
}

function wouldBeLayer(dir: string, name: string): boolean {
  const folder = new Folder({ dir });
  folder.files = [name];
  return !name.includes("/") && !isPrivateFile(name) && configFiles(folder).length > 0;
}

/** Writes, checks or prints a file that is made from the model, as `--out` and `--check` say. */
export async function deliver(
  { options, dir, json, out }: Invocation<DocumentOptions>,
  model: RedactedModel,
  { text, file, command }: Document,
): Promise<void> {
  if (options.out === "-") {
    if (options.check) throw usageError("--check needs a file.", "Name one with --out.");
    out.line(json ? toJson({ ok: true, text }) : text.trimEnd());
    return;
  }
  const output = toOutput(model.dir, path.resolve(options.out ?? file), text);
  if (wouldBeLayer(model.dir, output.name)) {
    const hint = "Write it outside the config folder, or end its name with .schema.json or .md.";
    throw usageError(`${output.name} would be read as a config file.`, hint);
  }
  if (options.check)
    refuseStale([output], options.out ? `${command} --out ${options.out}` : command);
  const written = !options.check && (await writeOutputs([output]));
  const shown = printable(shownPath(dir, output.file));
  out.line(
    json
      ? toJson({ ok: true, file: output.file, written })
      : out.paint("green", written ? `Wrote ${shown}` : `${shown} is up to date`),
  );
}
