// Turns the YAML library's errors into messages that give a remedy and never quote the file.

import type { ErrorCode, YAMLError } from "yaml";
import type { ConfigError } from "../../core/internal.js";
import { encryptedBy, type EncryptionTool } from "../read/encrypted.js";
import type { FileText, IssueText } from "../read/file-text.js";
import { refuseLookalikes, syntaxError } from "../read/paste-errors.js";

const QUOTE_IT = "Check the indentation, and put text that holds special characters in quotes.";
const TAB_INDENT = {
  message: "The line is indented with a tab.",
  hint: "Indent YAML with spaces.",
};

export const UNKNOWN_TAG: IssueText = {
  message: "The value has a YAML tag (it starts with !) that is unknown or does not fit it.",
  hint: "Remove the tag, or put the value in quotes if the ! is text. Only !!str, !!int, !!float, !!bool, !!null, !!map and !!seq are read.",
};

const BY_CODE: Partial<Record<ErrorCode, IssueText>> = {
  TAB_AS_INDENT: TAB_INDENT,
  TAG_RESOLVE_FAILED: UNKNOWN_TAG,
  BAD_DQ_ESCAPE: {
    message: "Invalid YAML: a backslash in double quotes starts no known escape.",
    hint: "Write a backslash as \\\\, or put the text in single quotes.",
  },
  BAD_SCALAR_START: {
    message: "Invalid YAML: unquoted text starts with a reserved character.",
    hint: "Put the text in quotes.",
  },
  BLOCK_AS_IMPLICIT_KEY: {
    message: "Invalid YAML: a second key starts inside a value.",
    hint: 'Put text that holds ": " in quotes, and check the indentation of the next line.',
  },
  MULTILINE_IMPLICIT_KEY: {
    message: "Invalid YAML: a key runs over more than one line.",
    hint: "Follow each key with a colon and a space, and check the indentation.",
  },
  BAD_DIRECTIVE: {
    message: "Invalid YAML: a line that starts with % is no valid directive.",
    hint: "Remove it, or put the key in quotes.",
  },
};

/** The library's messages for these are fixed phrases. Others may quote the file. */
const FIXED_PHRASES: readonly ErrorCode[] = ["BAD_INDENT", "MISSING_CHAR", "KEY_OVER_1024_CHARS"];

/** For ciphertext that is not even valid as a value, such as one under Ansible's `!vault` tag. */
export function encryptedValueError(
  file: FileText,
  offset: number,
  tool: EncryptionTool,
): ConfigError {
  return file.error("still-encrypted", offset, {
    message: `The value is still encrypted by ${tool.name}.`,
    hint: "Decrypt it before confold reads it. If your app decrypts it, write it as quoted text with no ! tag.",
  });
}

export function yamlError(file: FileText, { code, message, pos: [at] }: YAMLError): ConfigError {
  const offset = Math.max(0, Math.min(at, file.text.length));
  const line = file.text.slice(offset - file.position(offset).column + 1, file.lineEnd(offset));
  if (/^ *\t/.test(line)) return file.error("syntax", offset, TAB_INDENT);
  // Unquoted, Spring's `{cipher}…` starts a table.
  const tool = encryptedBy(/[:-] +(\{.*)/.exec(line)?.[1] ?? "");
  if (tool) return encryptedValueError(file, offset, tool);
  if (file.text.startsWith("${", offset - 1)) {
    return file.error("syntax", offset - 1, {
      message: "Invalid YAML: inside [ ] or { }, the braces of a placeholder are syntax.",
      hint: 'Put the placeholder in quotes: ["${NAME}"].',
    });
  }
  // The library points at where it gave up, which may be far from the quote.
  const quote = /^Missing closing (["'])quote/.exec(message)?.[1];
  if (quote) {
    return file.error("syntax", Math.max(0, file.text.lastIndexOf(quote, offset)), {
      message: "Invalid YAML: a quote is not closed.",
      hint: `End the text with ${quote}.`,
    });
  }
  if (code === "BAD_INDENT") refuseOddSpaceAbove(file, offset);
  const reason = FIXED_PHRASES.includes(code) ? message : "Something is out of place here";
  const general = { message: `Invalid YAML. ${reason}.`, hint: QUOTE_IT };
  return syntaxError(file, offset, BY_CODE[code] ?? general);
}

/**
 * With a non-breaking space after its colon, a key is taken for text. If a comment follows, the
 * library fails only at the next key.
 */
function refuseOddSpaceAbove(file: FileText, offset: number): void {
  for (let line = file.position(offset).line - 1; line > 0; line--) {
    const start = file.offset({ line, column: 1 });
    const text = file.text.slice(start, file.lineEnd(start));
    if (/^[ \t]*(?:#|$)/.test(text)) continue;
    const [, indent = "", key = ""] = /^( *)([\w.-]+:.)/.exec(text) ?? [];
    refuseLookalikes(file, key, start + indent.length);
    return;
  }
}
