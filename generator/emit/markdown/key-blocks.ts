import type { Path } from "../../../runtime/core/internal.js";
import { tagsNamed, type Key } from "../../keys/key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { describeType } from "../describe.js";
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
 * A key's docs and facts as blocks of Markdown, for the reference and for editors.
 * With a `path`, also its variables and its value in each environment.
 */
export function keyBlocks(facts: RedactedModel, key: Key, path: Path | undefined): string[] {
  const { docs, deprecated, types } = key.shape;
  const codes = (texts: string[]): string => texts.map(markdownCode).join(", ");
  const valuePath = types.every((type) => type === "table") ? undefined : path;
  const rows: [label: string, text: string][] = [
    ["Type", [markdownCode(describeType(key)), ...facts.traits(key).map(markdownText)].join(", ")],
    ["Rules", facts.rules(key).map(markdownText).join("; ")],
    ["Variables", valuePath ? codes(facts.variables(valuePath)) : ""],
    ["Flags", valuePath ? codes(facts.flags(key)) : ""],
    ["Old names", codes(tagsNamed(key, "alias").map(({ argument }) => argument))],
    ["Example", codes(facts.examples(key))],
  ];
  const values = (valuePath ? facts.values(valuePath) : []).map(([environment, value]) => [
    markdownText(environment),
    value === undefined ? "not set" : markdownCode(value),
  ]);
  return [
    ...(deprecated ? [`**Deprecated.** ${markdownText(deprecated.text)}`.trim()] : []),
    ...(docs ? paragraphs(docs) : []),
    rows.flatMap(([label, text]) => (text ? `- ${label}: ${text}` : [])).join("\n"),
    ...(values.length ? [markdownTable(["Environment", "Value"], values)] : []),
  ];
}
