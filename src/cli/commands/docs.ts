import path from "node:path";
import { appRoot } from "../../../generator/discover/upwards.js";
import { toEnvExample } from "../../../generator/emit/env-example.js";
import { toMarkdown } from "../../../generator/emit/markdown/reference.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { deliver, type DocumentOptions } from "../output/document.js";

type Options = DocumentOptions & { format?: "markdown" | "env" };

export async function run(invocation: Invocation<Options>): Promise<number> {
  const model = await openModel(invocation);
  if (!model) return 1;
  await deliver(
    invocation,
    model,
    invocation.options.format === "env"
      ? {
          text: toEnvExample(model),
          file: path.join(appRoot(model.dir), ".env.example"),
          command: "confold docs --format env",
        }
      : {
          text: toMarkdown(model),
          file: path.join(model.dir, "CONFIG.md"),
          command: "confold docs",
        },
  );
  return 0;
}
