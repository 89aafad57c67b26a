import path from "node:path";
import { toSchema } from "../../../generator/emit/schema/schema.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { outputDocument, type DocumentOptions } from "../output/document.js";

type Options = DocumentOptions & { resolved?: boolean; env?: string };

/** `confold schema` writes a JSON Schema, by default to `config[.ENV][.resolved].schema.json`. */
export async function run(invocation: Invocation<Options>): Promise<void> {
  const { resolved, env } = invocation.options;
  const model = await openModel(invocation);
  const environment = env === undefined ? undefined : model.chooseEnvironment(env).name;
  // An environment that is named after a file in a subfolder has a slash in its name.
  const name = ["config", environment?.replace(/[\\/]/g, "-"), resolved && "resolved"];
  const words = ["confold schema", resolved && "--resolved", env && `--env ${env}`];
  await outputDocument(invocation, model, {
    text: `${JSON.stringify(toSchema(model, { resolved, environment }), undefined, 2)}\n`,
    file: path.join(model.dir, `${name.filter(Boolean).join(".")}.schema.json`),
    command: words.filter(Boolean).join(" "),
  });
}
