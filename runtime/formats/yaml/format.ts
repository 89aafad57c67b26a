// YAML 1.2 with the core schema.

import type { FileFormat } from "../format.js";
import { quote, quoteUnless, unquote } from "../outline/quotes.js";
import { outlineYaml, YAML_PATTERNS } from "./outline.js";
import { readYaml } from "./read.js";

/** Words that some version of YAML reads as a boolean or null. */
const RESERVED_WORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;
/**
 * A word, a path, or a number with a unit such as `30s`. No version reads these as anything but
 * text.
 */
const BARE_TEXT = /^(?:[\p{L}_/]|\.\.?\/|\d+[ac-df-nq-wyz])[\p{L}\w./@-]*$/iu;

function spellText(text: string, replaced?: string): string {
  return RESERVED_WORD.test(text) ? quote(text, replaced) : quoteUnless(BARE_TEXT, text, replaced);
}

export const yaml: FileFormat = {
  name: "yaml",
  extensions: ["yaml", "yml"],
  read: readYaml,
  syntax: {
    outline: outlineYaml,
    patterns: YAML_PATTERNS,
    readKey: unquote,
    nesting: "indentation",
    keySeparator: undefined,
    mergeKey: "<<",
    assignment: ": ",
    commentMark: "#",
    spellKey: spellText,
    spellText,
    nonFinite: { infinity: ".inf", nan: ".nan" },
    textOnly: false,
  },
};
