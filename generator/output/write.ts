import { randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { configError, error, throwErrors, type ConfigError } from "../../runtime/core/internal.js";
import { isGenerated, type Output } from "../emit/output-file.js";

function failure(file: string, thrown: unknown): ConfigError {
  const message = `It cannot be written (${(thrown as NodeJS.ErrnoException).code ?? "unknown error"}).`;
  const hint =
    "Check that it is a file, that you may write to its folder, and that the disk has room.";
  return configError("write-failed", message, { file, hint });
}

function present({ file, name }: Output): string | undefined {
  try {
    return existsSync(file) ? readFileSync(file, "utf8") : undefined;
  } catch (thrown) {
    throw failure(name, thrown);
  }
}

/** Line ends do not count, since git may change them at checkout. */
function staleOutputs(outputs: readonly Output[]): Output[] {
  const plain = (text: string | undefined): string | undefined => text?.replaceAll("\r\n", "\n");
  return outputs.filter((output) => plain(present(output)) !== plain(output.text));
}

export function refuseStale(outputs: readonly Output[], command: string): void {
  const hint = `Run ${command}, and commit the result.`;
  throwErrors(
    staleOutputs(outputs).map(({ name }) =>
      error("stale-output", "It is missing or out of date.", { file: name, hint }),
    ),
  );
}

/** Writes those that changed, and says whether any did. All are complete on disk before the first is swapped in. */
export function writeOutputs(outputs: readonly Output[]): boolean {
  const stale = staleOutputs(outputs);
  const isForeign = (text = ""): boolean => text.trim() !== "" && !isGenerated(text);
  const hint = "Move it away, or choose another output with --out.";
  throwErrors(
    stale
      .filter((output) => isForeign(present(output)))
      .map(({ name }) =>
        error("foreign-output", "confold did not generate this file, and will not overwrite it.", {
          file: name,
          hint,
        }),
      ),
  );

  const drafts = stale.map(({ file, name, text }) => {
    // A link stays a link.
    const target = existsSync(file) ? realpathSync(file) : file;
    return { target, name, text, draft: path.join(path.dirname(target), `.${randomUUID()}.tmp`) };
  });
  let current = "";
  try {
    for (const { target, name, text, draft } of drafts) {
      current = name;
      mkdirSync(path.dirname(target), { recursive: true });
      writeFileSync(draft, text);
    }
    for (const { target, draft } of drafts) renameSync(draft, target);
  } catch (thrown) {
    for (const { draft } of drafts) if (existsSync(draft)) rmSync(draft);
    throw failure(current, thrown);
  }
  return stale.length > 0;
}
