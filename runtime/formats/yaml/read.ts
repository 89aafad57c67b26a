import { Composer, CST, isScalar, Lexer, Parser, type Document } from "yaml";
import { MAX_DEPTH } from "../../core/internal.js";
import { addComment } from "../read/comments.js";
import type { FileText, IssueText, Span } from "../read/file-text.js";
import { emptyTable, requireTable, type TableNode } from "../read/node.js";
import { TOO_DEEP } from "../read/scan.js";
import { yamlError } from "./errors.js";
import { scanYaml } from "./limits.js";
import { YamlTreeBuilder } from "./tree.js";

/** A file up to this length is quick to parse, so its values are not counted beforehand. */
const QUICK_TO_PARSE = 100_000;

const SECOND_VERSION: IssueText = {
  message: "The %YAML line is given twice.",
  hint: "Keep one of them.",
};

const CONTROL_CHARACTER = /[^\t\n -\uFFFF]/;

export function readYaml(file: FileText): TableNode {
  refuseControlCharacters(file);
  if (file.text.length > QUICK_TO_PARSE) scanYaml(file);
  const contents = onlyDocument(file)?.contents;
  if (!contents) return emptyTable(file);
  return requireTable(file, new YamlTreeBuilder(file).toNode(contents, 0));
}

/** YAML forbids control characters, and the library takes some for its own internal markers. */
function refuseControlCharacters(file: FileText): void {
  const offset = file.text.search(CONTROL_CHARACTER);
  if (offset < 0) return;
  throw file.error("syntax", offset, {
    message: "Invalid YAML: the line holds a control character.",
    hint: 'Remove it, or write it as an escape in double quotes, such as "\\e".',
  });
}

/** The one document that holds something. A last `---` with nothing after it is harmless. */
function onlyDocument(file: FileText): Document.Parsed | undefined {
  // Duplicates and merge keys are left to the tree builder: the library's check is quadratic.
  const options = { schema: "core", merge: false, resolveKnownTags: false, uniqueKeys: false };
  let only: Document.Parsed | undefined;
  for (const document of new Composer(options).compose(tokens(file), true)) {
    const { contents, errors, range, directives } = document;
    if (errors[0]) throw yamlError(file, errors[0]);
    if (!contents || (isScalar(contents) && contents.range[0] === contents.range[1])) continue;
    if (only) {
      throw file.error("syntax", range[0], {
        message: "A second YAML document starts here, but a config file holds one.",
        hint: "Remove the --- line, or move each document to a file of its own.",
      });
    }
    if (directives.yaml.version === "1.1") {
      file.warn("ambiguous-value", 0, {
        message: "The file declares YAML 1.1 but is read as 1.2, where yes and no are text.",
        hint: "Remove the %YAML line, and write booleans as true and false.",
      });
    }
    only = document;
  }
  return only;
}

/**
 * The lexer's output, with each stretch of comments as one lexeme, since the parser makes several
 * objects of each one. It also records the comments.
 */
function* lexemes(file: FileText): Generator<string> {
  const { text } = file;
  let offset = 0;
  let isScalarText = false;
  // The comments in hand, and the white space that has followed the last of them.
  let held: Span | undefined;
  let blanks: string[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    const start = offset;
    const type: string | null = isScalarText ? "scalar-text" : CST.tokenType(lexeme);
    // The lexer's own markers stand for no text.
    if (type !== "scalar" && type !== "doc-mode" && type !== "flow-error-end")
      offset += lexeme.length;
    isScalarText = type === "scalar";
    if (type === "comment") {
      addComment(text, file.comments, { start, end: offset });
      held = { start: held?.start ?? start, end: offset };
      blanks = [];
    } else if (held && (type === "newline" || type === "space")) {
      blanks.push(lexeme);
    } else {
      if (held) yield* [text.slice(held.start, held.end), ...blanks];
      held = undefined;
      yield lexeme;
    }
  }
  if (held) yield* [text.slice(held.start, held.end), ...blanks];
}

/** Drives the parser by hand, to stop before nesting fills the stack. */
function* tokens(file: FileText): Generator<CST.Token> {
  const parser = new Parser();
  let hasVersion = false;
  for (const lexeme of file.text.includes("#") ? lexemes(file) : new Lexer().lex(file.text)) {
    const start = parser.offset;
    for (const token of parser.next(lexeme)) {
      if (token.type === "directive" && /^%YAML\s/.test(token.source)) {
        if (hasVersion) throw file.error("syntax", token.offset, SECOND_VERSION);
        hasVersion = true;
      }
      if (token.type === "document") hasVersion = false;
      yield token;
      // Only the first error is reported, and a file of noise would make millions.
      if (token.type === "error") return;
    }
    // Beside the collections, the stack holds the document, the top level and a scalar.
    if (parser.stack.length > MAX_DEPTH + 3) throw file.error("limit", start, TOO_DEEP);
  }
  yield* parser.end();
}
