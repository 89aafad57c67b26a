import path from "node:path";
import { startServer } from "../../lsp/index.js";
import type { Invocation } from "../command.js";

/**
 * `confold lsp` starts the language server and returns at once. Standard input, which stays open,
 * keeps the process alive until the editor sends `exit`.
 */
export function run({ dir }: Invocation): Promise<void> {
  // Many other tools have a `config` folder too, so the default `--dir` is not taken as confold's.
  startServer({ folders: dir === "config" ? [] : [path.resolve(dir)] });
  return Promise.resolve();
}
