import path from "node:path";
import { toSchema } from "../../../generator/emit/schema/schema.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { deliver, type DocumentOptions } from "../output/document.js";

type Options = DocumentOptions & { resolved?: boolean; env?: string };

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { resolved, env } = invocation.options;
  const model = await openModel(invocation);
  if (!model) return 1;
  const environment = env === undefined ? env : model.chooseEnvironment(env).name;
  const parts = (...all: (string | false | undefined)[]): string[] =>
    all.filter((part) => typeof part === "string");
  const name = parts("config", environment?.replace(/[\\/]/g, "-"), resolved && "resolved");
  await deliver(invocation, model, {
    text: `${JSON.stringify(toSchema(model, { resolved, environment }), undefined, 2)}\n`,
    file: path.join(model.dir, `${name.join(".")}.schema.json`),
    command: parts("confold schema", resolved && "--resolved", env && `--env ${env}`).join(" "),
  });
  return 0;
}
