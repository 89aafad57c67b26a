import { Document, isMap, isScalar, type YAMLMap } from "yaml";
import { printable, type Path } from "../../../runtime/core/internal.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";

function addDocs(map: YAMLMap, table: RedactedKey): void {
  for (const { key: name, value } of map.items) {
    if (!isScalar(name)) continue;
    const key = table.fields?.get(String(name.value));
    const lines = key?.shape.docs?.split("\n");
    if (lines) name.commentBefore = lines.map((line) => ` ${printable(line)}`).join("\n");
    if (key && isMap(value)) addDocs(value, key);
  }
}

/** YAML with every key. Its values are those of the first environment that has the key, local ones first. */
export function exampleFile(model: RedactedModel): string {
  const { root } = model;
  const sample = (key: RedactedKey, path: Path): unknown =>
    key.fields
      ? new Map([...key.fields].map(([name, each]) => [name, sample(each, [...path, name])]))
      : model.sampleValue(path);
  const document = new Document(sample(root, []), { aliasDuplicateObjects: false });
  if (isMap(document.contents)) addDocs(document.contents, root);
  return document.toString({ lineWidth: 0 }).trimEnd();
}
