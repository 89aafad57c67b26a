// A `.env` file as a layer, in which `DB__HOST` is the key `DB.HOST`.

import { flatFormat } from "../outline/flat.js";
import { isQuoted } from "../outline/quotes.js";
import { DOTENV_DIALECT } from "./read.js";

/** Text that a shell and the other dotenv tools also take as it is. */
const BARE_TEXT = /^[\p{L}\p{N}_.,/:@+%=-]*$/u;
const ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

/**
 * Single quotes have no escapes and no variables, so they suit text that holds double quotes,
 * backslashes or a `$`. A placeholder goes in double quotes, where Docker Compose resolves it too.
 */
function spellText(text: string, replaced = ""): string {
  if (BARE_TEXT.test(text) && !isQuoted(replaced)) return text;
  const suitsSingle = !text.includes("${") && (replaced.startsWith("'") || text.includes("$"));
  const prefersSingle = suitsSingle || /["\\]/.test(text);
  if (prefersSingle && !/['\r\n]/.test(text)) return `'${text}'`;
  return `"${text.replace(/./gs, (character) => ESCAPES[character] ?? character)}"`;
}

export const dotenv = flatFormat({
  name: "dotenv",
  extensions: ["env"],
  extensionMayLead: true,
  ...DOTENV_DIALECT,
  key: /[^\s=]+/y,
  prefix: /export[ \t]+(?!=)/y,
  readKey: (written) => written,
  nesting: "names",
  assignment: "=",
  spellKey: (name) => name,
  spellText,
});
