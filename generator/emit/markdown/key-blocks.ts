import type { Path } from "../../../runtime/core/internal.js";
import { flagNames } from "../../../runtime/sources/flags/flag-keys.js";
import { isConcrete } from "../../keys/key.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { describeTraits, describeType, rulesBesideType, showValue } from "../describe.js";
import { markdownCode, markdownTable, markdownText } from "./syntax.js";

/** Indentation would start a code block, in which entities show as they are. */
function paragraphs(docs: string): string[] {
  return docs.split(/\n\s*\n/).map((paragraph) =>
    paragraph
      .split("\n")
      .map((line) => markdownText(line.trim()))
      .join("\n"),
  );
}

/**
 * A key's docs, type and rules as blocks of Markdown, for the reference and for editors.
 * With a `path`, also its variables and its value in each environment.
 */
export function keyBlocks(
  model: RedactedModel,
  key: RedactedKey,
  path: Path | undefined,
): string[] {
  const { docs, deprecated, types } = key.shape;
  const codes = (texts: string[]): string => texts.map(markdownCode).join(", ");
  const valuePath = types.every((type) => type === "table") ? undefined : path;
  const rows: [label: string, text: string][] = [
    [
      "Type",
      [markdownCode(describeType(key)), ...describeTraits(key).map(markdownText)].join(", "),
    ],
    ["Rules", rulesBesideType(key).map(markdownText).join("; ")],
    ["Variables", valuePath ? codes(model.variables(valuePath)) : ""],
    ["Flags", valuePath && isConcrete(key.scope) ? codes(flagNames(key.scope, key.shape)) : ""],
    ["Old names", codes(key.oldNames)],
    ["Example", codes(key.examples)],
  ];
  const values = (valuePath ? model.values(valuePath) : []).map(([environment, value]) => [
    markdownText(environment),
    value === undefined ? "not set" : markdownCode(showValue(value)),
  ]);
  return [
    ...(deprecated ? [`**Deprecated.** ${markdownText(deprecated.text)}`.trim()] : []),
    ...(docs ? paragraphs(docs) : []),
    rows.flatMap(([label, text]) => (text ? `- ${label}: ${text}` : [])).join("\n"),
    ...(values.length ? [markdownTable(["Environment", "Value"], values)] : []),
  ];
}
