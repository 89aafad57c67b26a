// Parses a file or a variable as node-config would.
import { createRequire } from "node:module";
import path from "node:path";
import { configError, type ConfigError } from "../core/internal.js";
import type { FileFormat } from "../formats/format.js";
import type { Node, ScalarNode, TableNode } from "../formats/read/node.js";
import { toPlain } from "../formats/read/plain.js";
import { openText, readNodes, type ParsedFile } from "../formats/read/read-file.js";
import { extensionOf, formatFor, isCodeLayer, type FormatName } from "./file-order.js";

/** A reader is loaded only when a text needs it, since that takes longer than the rest of a load. */
function loadFormat(name: FormatName, file: string): FileFormat {
  const specifier = `#readers/${name === "json5" ? "json" : name}`;
  // In a bundle this module is no longer inside the package, which may still be installed.
  const origins = [
    (): string => import.meta.url,
    (): string => createRequire(path.resolve("package.json")).resolve("confold/package.json"),
  ];
  for (const origin of origins) {
    try {
      const formats = createRequire(origin())(specifier) as Record<FormatName, FileFormat>;
      return formats[name];
    } catch {
      continue;
    }
  }
  const message = `It is not as the build saw it, and confold's ${name} reader cannot be loaded.`;
  const hint = "Install confold beside the bundle, or generate again.";
  throw configError("missing-dependency", message, { file, hint });
}

/** The error for a file that node-config would read, but that is code or in a format unknown here. */
export function unreadableLayer(file: string): ConfigError {
  const message =
    "node-config would read this file, but confold runs no code and lacks its format.";
  const hint = isCodeLayer(file)
    ? "confold migrate turns it into YAML. If it is no layer, rename it."
    : "Move its values to YAML, JSON or TOML.";
  return configError("file-not-read", message, { file, hint });
}

/** What the `properties` package makes of a value's text. */
function propertyValue(text: string): ScalarNode["value"] {
  if (text === "" || text === "null") return null;
  if (text === "true" || text === "false") return text === "true";
  return Number.isNaN(Number(text)) ? text : Number(text);
}

/** Gives each value, in place, the meaning that it has for node-config's parsers. */
function adapt(node: Node, file: string): void {
  if (node.kind !== "scalar") {
    for (const child of node.kind === "list" ? node.items : node.fields.values())
      adapt(child, file);
    return;
  }
  // Without its spelling, a bare YAML `key:` is a null like any other, even over a table.
  if (node.raw === "") delete node.raw;
  if (typeof node.value === "bigint") node.value = Number(node.value);
  if (!node.untyped) return;
  if (String(node.value).includes("${")) {
    const message = "node-config would expand the ${…} in this property, and confold does not.";
    throw configError("syntax", message, { file, line: node.line, hint: "Write the value out." });
  }
  const text = node.value as string;
  node.value = propertyValue(text);
  if (typeof node.value === "number") node.raw = text;
  delete node.untyped;
}

/** To the `properties` package, `[db]` starts a section. To Java, and to the reader here, it is a key. */
function refuseSections({ fields }: TableNode, file: string): void {
  for (const [key, { line }] of fields) {
    if (!key.startsWith("[")) continue;
    const message = "node-config would read this line as a section, and confold does not.";
    const hint = "Remove it, and start each key below it with its name, as in db.host.";
    throw configError("syntax", message, { file, line, hint });
  }
}

function parse(content: Uint8Array | string, file: string, name: FormatName): ParsedFile {
  const format = loadFormat(name, file);
  const text = openText(content, file, format);
  text.lastKeyWins = true;
  // None of these formats is asynchronous.
  const parsed = readNodes(text, (each) => format.read(each)) as ParsedFile;
  if (name === "properties") refuseSections(parsed.root, file);
  adapt(parsed.root, file);
  return parsed;
}

export function parseLayerFile(content: Uint8Array, file: string): ParsedFile {
  const format = formatFor(extensionOf(file));
  if (!format) throw unreadableLayer(file);
  return parse(content, file, format);
}

/** The value that a variable's text spells. It throws a `ConfigError` that does not quote the text. */
export function parseValue(text: string, format: FormatName, variable: string): unknown {
  if (format === "toml" || format === "properties")
    return toPlain(parse(text, variable, format).root);
  try {
    // JSON means the same in JSON5 and in YAML, and needs no reader to be loaded.
    return JSON.parse(text);
  } catch {
    // The readers take only a table, so the text is put under a key.
    const lines = text.replace(/^---\s/, "").replace(/^/gm, "  ");
    const table = format === "yaml" ? `value:\n${lines}` : `{ value: ${text}\n}`;
    const { fields } = parse(table, variable, format).root;
    if (fields.size > 1) throw configError("syntax", "It holds more than one value.");
    return toPlain(fields.get("value") as Node);
  }
}
