import { Document, isMap, isScalar, type YAMLMap } from "yaml";
import {
  hasSecretDefault,
  isContainer,
  isDate,
  isTemplate,
  mapChildren,
  maskText,
  printable,
  valueAt,
  type Path,
} from "../../../runtime/core/internal.js";
import type { Key } from "../../keys/key.js";
import type { RedactedModel } from "../../model/redacted.js";

/** The value as a file would give it, with its secrets left empty. */
function written(facts: RedactedModel, value: unknown, path: Path): unknown {
  if (isContainer(value))
    return mapChildren(value, (child, step) => written(facts, child, [...path, step]));
  if (facts.isSecret(path)) return "";
  if (isTemplate(value)) return hasSecretDefault(value.text) ? "" : maskText(value.text);
  if (typeof value !== "string") return isDate(value) ? value.toISOString() : value;
  return maskText(facts.model.settings.interpolate ? value.replaceAll("${", () => "$${") : value);
}

function addDocs(map: YAMLMap, table: Key): void {
  for (const { key: name, value } of map.items) {
    if (!isScalar(name)) continue;
    const key = table.fields?.get(String(name.value));
    const lines = key?.shape.docs?.split("\n");
    if (lines) name.commentBefore = lines.map((line) => ` ${printable(line)}`).join("\n");
    if (key && isMap(value)) addDocs(value, key);
  }
}

/** YAML with every key. Its values are those of the first environment that has the key, local ones first. */
export function exampleFile(facts: RedactedModel): string {
  const { root, environments } = facts.model;
  const preferred = environments.toSorted((a, b) => +b.local - +a.local);
  const sample = (key: Key, path: Path): unknown => {
    if (key.fields)
      return new Map([...key.fields].map(([name, each]) => [name, sample(each, [...path, name])]));
    const values = preferred.map((environment) => valueAt(environment.values, path));
    return written(facts, values.find((value) => value !== undefined) ?? null, path);
  };
  const document = new Document(sample(root, []), { aliasDuplicateObjects: false });
  if (isMap(document.contents)) addDocs(document.contents, root);
  return document.toString({ lineWidth: 0 }).trimEnd();
}
