// Lets a format of the user's own stand in the same list as the built-in ones.

import { ConfigError, configError, isPromise } from "../../core/internal.js";
import type { FileFormat } from "../format.js";
import type { FileText } from "./file-text.js";
import { requireTable, type TableNode } from "./node.js";
import { fromPlain } from "./plain.js";

/** A file format of your own, for the `formats` option. */
export interface Format {
  name: string;
  /** With or without the dot, in any case. */
  extensions: readonly string[];
  /** Returns plain data, or a promise of it. A thrown error's `line` and `column` are reported. */
  parse(text: string): unknown;
  /** Prints a whole file's data. With it, `saveValue` writes this format. */
  stringify?(data: Record<string, unknown>): string | PromiseLike<string>;
  /** Set it if the format has only text, so that each value takes the type of its key. */
  untyped?: boolean | undefined;
}

export function toFileFormat(format: Format): FileFormat {
  return {
    name: format.name,
    extensions: format.extensions.map((extension) => extension.replace(/^\./, "").toLowerCase()),
    read: (file) => read(file, format),
    syntax: undefined,
  };
}

/** The first of the user's formats that has the file's extension. */
export function customFormatOf(file: string, formats: readonly Format[] = []): Format | undefined {
  const fits = (extension: string): boolean => file.toLowerCase().endsWith(`.${extension}`);
  return formats.find((format) => toFileFormat(format).extensions.some(fits));
}

function read(file: FileText, format: Format): TableNode | Promise<TableNode> {
  const finish = (data: unknown): TableNode =>
    requireTable(file, fromPlain(data ?? {}, { file: file.name, untyped: format.untyped }));
  const fail = (thrown: unknown): never => {
    throw thrown instanceof ConfigError ? thrown : parserFailed(file, format, thrown);
  };
  let data: unknown;
  try {
    data = format.parse(file.text);
  } catch (thrown) {
    fail(thrown);
  }
  return isPromise(data) ? Promise.resolve(data).then(finish, fail) : finish(data);
}

/** Parsers quote the text that they refuse, so only the position of their error is passed on. */
function parserFailed(file: FileText, { name }: Format, thrown: unknown): ConfigError {
  const { line, column } = Object(thrown) as Record<string, unknown>;
  const message = `The parser of the format ${JSON.stringify(name)} refused the file.`;
  return configError("syntax", message, {
    file: file.name,
    line: typeof line === "number" ? line : undefined,
    column: typeof column === "number" ? column : undefined,
    hint: "Its message is withheld, as it may quote a secret. A parser can throw a ConfigError to give one.",
  });
}
