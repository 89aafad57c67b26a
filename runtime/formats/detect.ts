// Tells a file's format from its content, where neither its name nor an option does.

import { ConfigError } from "../core/internal.js";
import { dotenv } from "./dotenv/format.js";
import { hcl } from "./hcl/format.js";
import { ini } from "./ini/format.js";
import { json5 } from "./json/format.js";
import { properties } from "./properties/format.js";
import type { FileText } from "./read/file-text.js";
import type { TableNode } from "./read/node.js";
import { toml } from "./toml/format.js";
import { yaml } from "./yaml/format.js";

/** Enough of a file to tell its format, and little enough for any pattern to be quick. */
const SAMPLE_LENGTH = 65_536;

const LINE_THAT_IS_NO_COMMENT = /^[ \t]*[^\s#;!/*]/m;
const SLASH_COMMENT = /^[ \t]*\/[/*]/m;
/** `---`, a directive, a list item, or `key:`. */
const YAML_START = /^(?:---|%|- |\? |(?:"[^"]*"|'[^']*'|[^=[]+?)[ \t]*:(?:\s|$))/;
/** `service "web" {` */
const HCL_BLOCK = /^[ \t]*[\w-]+(?: +(?:"[^"\n]*"|[\w-]+)){0,9} *\{/m;
const DOTENV_START = /^(?:export +\w+|[A-Z_][A-Z\d_]*)=/;
/** A bracket that opens a list, and no section such as `[2024]`. */
const JSON_LIST_START = /^\[(?![\w.-]+\])\s*(?:[{\]\d]|$)/;
/** Lists, inline tables and multi-line strings. */
const ONLY_IN_TOML = /^\[\[|= *(?:[[{]|"""|''')/m;
/** A section, a `;` comment or a quoted value, none of which properties have. */
const SIGN_OF_INI = /^[ \t]*[[;]|= *"/m;

/**
 * Picks the format by the first entry. Trying each in turn would let a lenient format
 * accept, with other values, a strict one's file that has a typing mistake.
 */
export function readByContent(file: FileText): TableNode | Promise<TableNode> {
  const { text } = file;
  const firstEntry = text.search(LINE_THAT_IS_NO_COMMENT);
  const sample = text.slice(Math.max(firstEntry, 0)).slice(0, SAMPLE_LENGTH);
  const line = firstEntry < 0 ? "" : (/.{0,1000}/.exec(sample.trimStart())?.[0] ?? "");
  const hasSlashComment = SLASH_COMMENT.test(firstEntry < 0 ? text : text.slice(0, firstEntry));

  if (line.startsWith("{")) return json5.read(file);
  if (YAML_START.test(line) && !hasSlashComment) return yaml.read(file);
  if (HCL_BLOCK.test(sample)) return readAssignments(file, true);
  if (DOTENV_START.test(line)) return dotenv.read(file);
  if (hasSlashComment) return (line.includes("=") ? hcl : json5).read(file);
  if (JSON_LIST_START.test(line)) return json5.read(file);
  const hasAssignments = line.startsWith("[") || line.includes("=") || /^[;!]/m.test(sample);
  return hasAssignments ? readAssignments(file, false) : yaml.read(file);
}

/** `key = value` lines are TOML if they can be. Reading them as untyped text instead warns. */
function readAssignments(file: FileText, hasBlocks: boolean): TableNode | Promise<TableNode> {
  try {
    return toml.read(file);
  } catch (thrown) {
    const issue = thrown instanceof ConfigError ? thrown.issues[0] : undefined;
    if (issue?.code !== "syntax") throw thrown;
    // Forget what the TOML reader recorded before it failed.
    file.comments = [];
    file.commentOwners = [];
    if (hasBlocks) return hcl.read(file);
    if (ONLY_IN_TOML.test(file.text)) throw thrown;
    const format = SIGN_OF_INI.test(file.text) ? ini : properties;
    const { line = 1, column = 1 } = issue;
    file.warn("unknown-format", file.offset({ line, column }), {
      message: `The file's name tells no format and this line is not valid TOML, so it is read as ${format.name}.`,
      hint: "Give the file its format's extension.",
    });
    return format.read(file);
  }
}
