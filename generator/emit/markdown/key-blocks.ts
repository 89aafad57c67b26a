import type { Path } from "../../../runtime/core/internal.js";
import { flagNames } from "../../../runtime/sources/flags/flag-keys.js";
import { formatScope, isConcrete } from "../../keys/key.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { describeTraits, describeType, rulesBesideType, showValue } from "../describe.js";
import { markdownCode, markdownTable, markdownText } from "./syntax.js";

/**
 * A key's docs as Markdown. Lines are trimmed, since indentation would start a code block, in which
 * the escapes of `markdownText` would show.
 */
function paragraphs(docs: string): string[] {
  const escapeLine = (line: string): string => markdownText(line.trim());
  return docs.split(/\n\s*\n/).map((paragraph) => paragraph.split("\n").map(escapeLine).join("\n"));
}

/**
 * A key's docs, type and rules as blocks of Markdown, for the reference and for editors.
 * With a `path`, also its variables and its value in each environment.
 */
export function keyBlocks(model: RedactedModel, key: RedactedKey, path?: Path): string[] {
  const { docs, deprecated, types } = key.shape;
  const codes = (texts: string[]): string => texts.map(markdownCode).join(", ");
  // A table has no value or variable of its own: its keys have them.
  const valuePath = types.every((type) => type === "table") ? undefined : path;
  const traits = describeTraits(key).map(markdownText);
  const rows: [label: string, text: string][] = [
    ["Type", [markdownCode(describeType(key)), ...traits].join(", ")],
    ["Copy of", codes(key.copyOf.map(formatScope))],
    ["Default", key.defaultValue === undefined ? "" : markdownCode(showValue(key.defaultValue))],
    ["Rules", rulesBesideType(key).map(markdownText).join("; ")],
    [
      "Variables",
      valuePath ? codes(model.variables(valuePath)) || (key.shape.noEnv ? "none" : "") : "",
    ],
    ["Flags", valuePath && isConcrete(key.scope) ? codes(flagNames(key.scope, key.shape)) : ""],
    ["Old names", codes(key.oldNames)],
    ["Example", codes(key.examples)],
  ];
  const values = (valuePath ? model.values(valuePath) : []).map(([environment, value]) => [
    markdownText(environment),
    value === undefined ? "not set" : markdownCode(showValue(value)),
  ]);
  const bullets = rows.filter(([, text]) => text).map(([label, text]) => `- ${label}: ${text}`);
  return [
    ...(deprecated ? [`**Deprecated.** ${markdownText(deprecated.text)}`.trim()] : []),
    ...(docs ? paragraphs(docs) : []),
    bullets.join("\n"),
    ...(values.length ? [markdownTable(["Environment", "Value"], values)] : []),
  ];
}
