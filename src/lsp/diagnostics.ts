// Turns the issues of `check` into diagnostics, each with its range and any quick fix.
//
import path from "node:path";
import { DiagnosticSeverity, DiagnosticTag, type Diagnostic } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { addToGroup, formatPath, isError, once, parsePath } from "../../runtime/core/internal.js";
import type { Issue } from "../../runtime/core/internal.js";
import type { Outline, Token } from "../../runtime/formats/outline/outline.js";
import { unquote } from "../../runtime/formats/outline/quotes.js";
import type { Span } from "../../runtime/formats/read/file-text.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { rangeOf } from "./cursor.js";
import type { Workspace } from "./workspace.js";

export interface Finding {
  diagnostic: Diagnostic;
  /** The text that a quick fix puts in the diagnostic's range. */
  fix: string | undefined;
}

/** The diagnostics of one file. */
class FileDiagnostics {
  readonly findings = new Map<string, Finding>();
  readonly document: TextDocument;
  private readonly outline: () => Outline | undefined;
  private readonly tokensByLine = once(() => {
    const byLine = new Map<number, Token[]>();
    for (const token of this.outline()?.tokens ?? []) {
      const line = this.document.positionAt(token.start).line + 1;
      addToGroup(byLine, line, token);
    }
    return byLine;
  });

  constructor(file: string, document: TextDocument) {
    this.document = document;
    this.outline = once(() => outlineOf(file, document.getText()));
  }

  add(issue: Issue, source: string): void {
    const span = this.spanOf(issue);
    const diagnostic: Diagnostic = {
      range: rangeOf(this.document, span),
      severity: isError(issue) ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      code: issue.code,
      source,
      message: [issue.message, issue.hint].filter(Boolean).join("\n"),
      ...(issue.code === "deprecated" && { tags: [DiagnosticTag.Deprecated] }),
    };
    const fix = this.fixOf(issue, this.document.getText().slice(span.start, span.end));
    // Two folders that import one file may find the same fault in it.
    this.findings.set(JSON.stringify(diagnostic), { diagnostic, fix });
  }

  /**
   * The text to underline: the issue's subject, else its key or token, else the rest of its line.
   */
  private spanOf({ line = 1, column, key, subject }: Issue): Span {
    const text = this.document.getText();
    const lineStart = this.document.offsetAt({ line: line - 1, character: 0 });
    const written = text.slice(lineStart, this.document.offsetAt({ line, character: 0 })).trimEnd();
    if (subject && written.includes(subject)) {
      const start = lineStart + written.indexOf(subject);
      return { start, end: start + subject.length };
    }
    const indent = Math.max(0, written.search(/\S/));
    const start = lineStart + Math.min(written.length, column ? column - 1 : indent);
    const tokens = (this.tokensByLine().get(line) ?? []).filter((token) => token.start >= start);
    // The issue points at the start of a dotted key, and may be about any part of it.
    const name = parsePath(key ?? "")?.at(-1);
    const token =
      tokens.find((each) => each.kind === "key" && each.path.at(-1) === name) ??
      tokens.find((each) => column && each.start === start);
    return token ?? { start, end: lineStart + written.length };
  }

  /** What to write in place of `written`, where the checker knows what was meant. */
  private fixOf(
    { code, suggestion: meant, key = "", file = "" }: Issue,
    written: string,
  ): string | undefined {
    const syntax = this.outline()?.syntax;
    if (meant === undefined || !syntax) return undefined;
    if (code === "invalid-tag")
      return meant.startsWith("@") && /^@\w+$/.test(written) ? meant : undefined;
    const steps = parsePath(key) ?? [];
    const text = unquote(written);
    if (code === "missing-import")
      return syntax.spellText(path.posix.relative(path.posix.dirname(file), meant), written);
    if (code === "unknown-key" && text === key)
      return syntax.spellText(formatPath([...steps.slice(0, -1), meant]), written);
    const isKey = (code === "near-miss" || code === "letter-case") && text === steps.at(-1);
    return isKey ? syntax.spellKey(meant, written) : undefined;
  }
}

/** What `check` finds in every open folder, by the file's URI. */
export function findingsOf(workspace: Workspace, source: string): Map<string, Finding[]> {
  const byFile = new Map<string, FileDiagnostics>();
  for (const folder of workspace.served) {
    for (const issue of folder.issues) {
      // An issue of the whole folder has no file, so it is shown in one that is open.
      const file = issue.file
        ? path.resolve(folder.dir, issue.file)
        : workspace.openFiles.find((each) => folder.holds(each));
      if (!file) continue;
      const diagnostics = byFile.get(file) ?? new FileDiagnostics(file, workspace.document(file));
      byFile.set(file, diagnostics);
      diagnostics.add(issue, source);
    }
  }
  return new Map(
    [...byFile.values()].map(({ document, findings }) => [document.uri, [...findings.values()]]),
  );
}
