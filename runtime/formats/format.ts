// What a built-in format must describe. Each format's folder has a `format.ts` that fills this in,
// and `table.ts` lists them. The readers, the editor and the language server know formats only
// through these fields.

import type { Scanner } from "./outline/scanner.js";
import type { FileText } from "./read/file-text.js";
import type { TableNode } from "./read/node.js";

export interface FileFormat {
  /** The name for the `format` option. */
  name: string;
  /** In lower case, without the dot. */
  extensions: readonly string[];
  /** Parses the file or throws a `ConfigError`. Warnings and comments are recorded on `file`. */
  read(file: FileText): TableNode | Promise<TableNode>;
  /** Undefined if the format has no outline: it can be read, but not edited or completed. */
  syntax: Syntax | undefined;
  /** True if the extension may also start a file's name, as in `.env.production`. */
  extensionMayLead?: boolean;
  /** True if a CR among LF line ends is for `read` to refuse. By default it ends a line. */
  forbidsLoneCr?: boolean;
}

/** How a format is written: all that the editor and the language server need to know of it. */
export interface Syntax {
  /** Drives the scanner through a whole file. It must not throw, whatever the text. */
  outline: (scanner: Scanner) => void;
  patterns: TokenPatterns;
  /** The name that a key token stands for, without its quotes and escapes. */
  readKey: (written: string) => string;

  /**
   * How a new table is written outside any braces: as indented lines below its key, in braces,
   * as a `[section]`, or only as a part of its keys' names.
   */
  nesting: "indentation" | "braces" | "sections" | "names";
  /** Joins the names of a path into one key, as in `db.port`. Undefined if a key is one name. */
  keySeparator: string | undefined;
  /** A key that adds the keys of its value to the table around it, such as YAML's `<<`. */
  mergeKey?: string;
  /** Stands between a key and its value, with the usual spaces. */
  assignment: string;
  /** Starts a comment that runs to the end of its line. */
  commentMark: string;

  /**
   * Spells one name. `replaced` is the token that it replaces, if any, whose quotes it may keep.
   */
  spellKey: (name: string, replaced?: string) => string;
  /** Spells a text value, so that `read` gives exactly that text back. */
  spellText: (text: string, replaced?: string) => string;
  /** Spells a list position inside a key, as in `hosts[0].name`, if the format has such keys. */
  spellIndex?: ((index: number, endsKey: boolean) => string) | undefined;
  /** Spells infinity and NaN, if the format does not spell them as JavaScript does. */
  nonFinite?: { infinity: string; nan: string };
  /** True if every value is text: there are no numbers, no null and no brackets. */
  textOnly: boolean;
}

/** `comment`, `key` and `value` each match one token with its quotes or marks. All are sticky. */
export interface TokenPatterns {
  comment: RegExp;
  key: RegExp;
  value: RegExp;
  /** What may stand before a key or value without being a part of it, such as a YAML anchor. */
  prefix?: RegExp;
  /** Matches where a list item is a lone pair without braces, as in YAML's `[a: 1]`. */
  pairAsItem?: RegExp;
}
