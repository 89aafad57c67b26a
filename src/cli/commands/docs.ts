import path from "node:path";
import { toEnvExample } from "../../../generator/emit/env-example.js";
import { toMarkdown } from "../../../generator/emit/markdown/reference.js";
import { appRoot } from "../../../runtime/disk/paths.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { outputDocument, type DocumentOptions } from "../output/document.js";

type Options = DocumentOptions & { format?: "markdown" | "env" };

/** `confold docs` writes a Markdown reference of the keys, or a `.env.example`. */
export async function run(invocation: Invocation<Options>): Promise<void> {
  const model = await openModel(invocation);
  if (invocation.options.format === "env") {
    const file = path.join(appRoot(model.dir), ".env.example");
    const command = "confold docs --format env";
    return outputDocument(invocation, model, { text: toEnvExample(model), file, command });
  }
  const file = path.join(model.dir, "CONFIG.md");
  return outputDocument(invocation, model, {
    text: toMarkdown(model),
    file,
    command: "confold docs",
  });
}
