import { existsSync, readFileSync } from "node:fs";
import { error, throwErrors } from "../../runtime/core/internal.js";
import { writeFailure, writeFiles } from "../../runtime/disk/write.js";
import { isGenerated, type Output } from "../emit/output-file.js";

function present({ file, name }: Output): string | undefined {
  try {
    return existsSync(file) ? readFileSync(file, "utf8") : undefined;
  } catch (thrown) {
    throw writeFailure(name, thrown);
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

/** Writes those that changed, and says whether any did. It never replaces a file that confold did not generate. */
export async function writeOutputs(outputs: readonly Output[]): Promise<boolean> {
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

  await writeFiles(stale.map(({ file, name, text }) => ({ file, name, content: text })));
  return stale.length > 0;
}
