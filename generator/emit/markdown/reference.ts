// Emits the Markdown reference of a config folder, for `confold docs`.

import { Document, isMap, isScalar, type YAMLMap } from "yaml";
import { printable, type Path } from "../../../runtime/core/internal.js";
import type { Need } from "../../check/needs.js";
import { formatScope, isConcrete, keysBelow } from "../../keys/key.js";
import { namesOf } from "../../model/model.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { MARKER } from "../output-file.js";
import { keyBlocks } from "./key-blocks.js";
import { fenced, markdownCode, markdownTable, markdownText } from "./syntax.js";

function listNames(needs: readonly Need[]): string {
  return [...new Set(namesOf(needs))].map(markdownCode).join(", ");
}

function environmentTable(model: RedactedModel): string {
  return markdownTable(
    ["Environment", "Layers, lowest first", "Needs at deploy"],
    model.environments.map(({ name, layers, needs, optionalTables }) => [
      markdownText(name),
      layers.map((layer) => markdownCode(model.portableName(layer))).join(" → "),
      [
        listNames(needs) || "nothing",
        ...optionalTables.map(
          (table) => `to have ${markdownCode(table.key)}: ${listNames(table.needs)}`,
        ),
      ].join("; "),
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
  // The item of a list, or entry of a map, has no section: its container's type describes it.
  const named = [...keysBelow(model.root)].filter(({ scope }) => scope.at(-1) !== null);
  const blocks = [
    `<!-- ${MARKER}. Do not edit: change the config files, and run confold docs. -->`,
    "# Configuration",
    "## Environments",
    `${markdownCode(model.settings.envVar)} selects one.`,
    environmentTable(model),
    fenced("mermaid", chainDiagram(model)),
    "## Keys",
    "Durations are shown in milliseconds, and sizes in bytes.",
    ...named.flatMap((key) => keySection(model, key)),
    "## Example file",
    fenced("yaml", exampleFile(model)),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/**
 * Text as a label in Mermaid, which reads most signs as its own syntax or as HTML. So each sign
 * becomes an entity, such as `#60;` for `<`.
 */
function mermaidLabel(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} ./-]/gu, (sign) => `#${sign.codePointAt(0) as number};`)}"`;
}

/**
 * A Mermaid flowchart: each layer points at the one merged on top of it, the last at its
 * environment.
 */
function chainDiagram(model: RedactedModel): string {
  const { environments } = model;
  const chains = environments.map(({ layers }) => layers.map((layer) => model.portableName(layer)));
  const names = [...new Set(chains.flat())];
  const arrows = chains.flatMap((chain, index) => {
    const ids = chain.map((name) => `layer${names.indexOf(name)}`);
    return ids.map((id, at) => `${id} --> ${ids[at + 1] ?? `environment${index}`}`);
  });
  return [
    "flowchart LR",
    ...names.map((name, index) => `layer${index}[${mermaidLabel(name)}]`),
    ...environments.map(({ name }, index) => `environment${index}([${mermaidLabel(name)}])`),
    ...new Set(arrows),
  ].join("\n  ");
}

/** Puts each key's docs above it in the YAML, as a comment. */
function addDocs(map: YAMLMap, table: RedactedKey): void {
  for (const { key: name, value } of map.items) {
    if (!isScalar(name)) continue;
    const key = table.fields?.get(String(name.value));
    const lines = key?.shape.docs?.split("\n");
    if (lines) name.commentBefore = lines.map((line) => ` ${printable(line)}`).join("\n");
    if (key && isMap(value)) addDocs(value, key);
  }
}

/**
 * YAML with every key. Its values are those of the first environment that has the key, local ones
 * first.
 */
function exampleFile(model: RedactedModel): string {
  const { root } = model;
  const sample = (key: RedactedKey, path: Path): unknown =>
    key.fields
      ? new Map([...key.fields].map(([name, field]) => [name, sample(field, [...path, name])]))
      : model.sampleValue(path);
  const document = new Document(sample(root, []), { aliasDuplicateObjects: false });
  if (isMap(document.contents)) addDocs(document.contents, root);
  return document.toString({ lineWidth: 0 }).trimEnd();
}
