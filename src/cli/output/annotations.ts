import path from "node:path";
import { printable, type Issue } from "../../../runtime/core/internal.js";

/** One line of a GitHub workflow command. Nothing in the text can end it or start another. */
export function annotation(
  level: string,
  message: string,
  properties: Record<string, string | number | undefined>,
): string {
  const escape = (text: string, signs: RegExp): string =>
    printable(text.replace(signs, encodeURIComponent));
  const pairs = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${escape(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${pairs.join(",")}::${escape(message, /[%\r\n]/g)}`;
}

/** `workspace` is the folder that GitHub takes paths to start from. */
export function annotate(issue: Issue, dir: string, workspace: string): string {
  const { severity, code, message, hint, file, line, column } = issue;
  return annotation(severity, [message, hint].filter(Boolean).join("\n"), {
    file: file && path.relative(workspace, path.resolve(dir, file)).replaceAll(path.sep, "/"),
    line,
    col: column,
    title: `confold ${code}`,
  });
}
