import { formatScope, isConcrete, keysBelow } from "../../keys/key.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { MARKER } from "../output-file.js";
import { exampleFile } from "./example-file.js";
import { keyBlocks } from "./key-blocks.js";
import { fenced, markdownCode, markdownTable, markdownText } from "./syntax.js";

function environmentTable({ environments }: RedactedModel): string {
  return markdownTable(
    ["Environment", "Layers, lowest first", "Needs at deploy"],
    environments.map(({ name, layers, needs }) => [
      markdownText(name),
      layers.map((layer) => markdownCode(layer.name)).join(" → "),
      [...new Set(needs.map((need) => need.name))].map(markdownCode).join(", ") || "nothing",
    ]),
  );
}

function keySection(model: RedactedModel, key: RedactedKey): string[] {
  const { scope } = key;
  const heading = `${scope.length > 1 ? "####" : "###"} ${markdownCode(formatScope(scope))}`;
  return [heading, ...keyBlocks(model, key, isConcrete(scope) ? scope : undefined)];
}

/** The reference of every key. The same folder gives the same text on any machine. */
export function toMarkdown(model: RedactedModel): string {
  const named = [...keysBelow(model.root)].filter(({ scope }) => scope.at(-1) !== null);
  const blocks = [
    `<!-- ${MARKER}. Do not edit: change the config files, and run confold docs. -->`,
    "# Configuration",
    "## Environments",
    `${markdownCode(model.settings.envVar)} selects one.`,
    environmentTable(model),
    fenced("mermaid", chainPicture(model)),
    "## Keys",
    "Durations are shown in milliseconds, and sizes in bytes.",
    ...named.flatMap((key) => keySection(model, key)),
    "## Example file",
    fenced("yaml", exampleFile(model)),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** Mermaid reads `#60;` as an entity, and most signs as its own syntax or as HTML. */
function label(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} ./-]/gu, (sign) => `#${sign.codePointAt(0) as number};`)}"`;
}

/** A Mermaid flowchart: each layer points at the one merged on top of it, the last at its environment. */
function chainPicture({ environments }: RedactedModel): string {
  const names = [...new Set(environments.flatMap(({ layers }) => layers.map(({ name }) => name)))];
  const arrows = environments.flatMap(({ layers }, index) => {
    const ids = layers.map(({ name }) => `layer${names.indexOf(name)}`);
    return ids.map((id, at) => `${id} --> ${ids[at + 1] ?? `environment${index}`}`);
  });
  return [
    "flowchart LR",
    ...names.map((name, index) => `layer${index}[${label(name)}]`),
    ...environments.map(({ name }, index) => `environment${index}([${label(name)}])`),
    ...new Set(arrows),
  ].join("\n  ");
}
