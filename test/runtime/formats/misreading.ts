import type { Issue } from "../../../runtime/core/index.js";
import { readConfigFileAsync } from "../../../runtime/sources/read-config-file.js";
import { sandbox } from "../../support/sandbox.js";

/** The warnings of `readConfigFile` for one file. */
export async function warningsOf(name: string, text: string): Promise<Issue[]> {
  const { dir } = sandbox({ [name]: text });
  const warnings: Issue[] = [];
  await readConfigFileAsync(`${dir}/${name}`, { onWarning: (issue) => warnings.push(issue) });
  return warnings;
}

export function codesOf(issues: readonly Issue[]): string[] {
  return issues.map(({ code }) => code);
}
