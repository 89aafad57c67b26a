import { ConfigError } from "../core/internal.js";
import { dotenv } from "./dotenv/read.js";
import { hcl } from "./hcl/read.js";
import { ini } from "./ini/read.js";
import { json5 } from "./json/read.js";
import { properties } from "./properties/read.js";
import type { FileText } from "./read/file-text.js";
import type { Tree } from "./read/reader.js";
import { toml } from "./toml/read.js";
import { yaml } from "./yaml/read.js";

/** Enough of a file to tell its format, and little enough for any pattern to be quick. */
const SAMPLE_LENGTH = 65_536;

/**
 * Picks the format by the first entry. Trying each in turn would let a lenient format
 * accept, with other values, a strict one's file that has a typing mistake.
 */
export function readByContent(file: FileText): Tree | Promise<Tree> {
  const firstEntry = file.text.search(/^[ \t]*[^\s#;!/*]/m);
  const sample = file.text.slice(Math.max(firstEntry, 0)).slice(0, SAMPLE_LENGTH);
  const line = firstEntry < 0 ? "" : (/.{0,1000}/.exec(sample.trimStart())?.[0] ?? "");
  const hasSlashComment = /^[ \t]*\/[/*]/m.test(
    file.text.slice(0, firstEntry < 0 ? undefined : firstEntry),
  );

  if (line.startsWith("{")) return json5.read(file);
  if (
    /^(?:---|%|- |\? |(?:"[^"]*"|'[^']*'|[^=[]+?)[ \t]*:(?:\s|$))/.test(line) &&
    !hasSlashComment
  ) {
    return yaml.read(file);
  }
  if (/^[ \t]*[\w-]+(?: +(?:"[^"\n]*"|[\w-]+)){0,9} *\{/m.test(sample))
    return readAssignments(file, true);
  if (/^(?:export +\w+|[A-Z_][A-Z\d_]*)=/.test(line)) return dotenv.read(file);
  if (hasSlashComment) return (line.includes("=") ? hcl : json5).read(file);
  if (/^\[\s*(?:[{\]\d]|$)/.test(line) && !/^\[[\w.-]+\]/.test(line)) return json5.read(file);
  return /^\[|=/.test(line) || /^[;!]/m.test(sample)
    ? readAssignments(file, false)
    : yaml.read(file);
}

/** `key = value` lines are TOML if they can be. Reading them as untyped text instead warns. */
function readAssignments(file: FileText, hasBlocks: boolean): Tree | Promise<Tree> {
  let refusal: ConfigError;
  try {
    return toml.read(file);
  } catch (thrown) {
    if (!(thrown instanceof ConfigError) || thrown.issues[0]?.code !== "syntax") throw thrown;
    refusal = thrown;
  }
  if (hasBlocks) return hcl.read(file);
  // Lists, inline tables and multi-line strings belong to TOML alone.
  if (/^\[\[|= *(?:[[{]|"""|''')/m.test(file.text)) throw refusal;
  const reader = /^[ \t]*[[;]|= *"/m.test(file.text) ? ini : properties;
  const { line = 1, column = 1 } = refusal.issues[0] ?? {};
  file.warn("unknown-format", file.offset({ line, column }), {
    message: `The file's name tells no format and this line is not valid TOML, so it is read as ${reader.name}.`,
    hint: "Give the file its format's extension.",
  });
  return reader.read(file);
}
