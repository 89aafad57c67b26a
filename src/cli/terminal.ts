import path from "node:path";
import { printable, type Place } from "../../runtime/core/internal.js";
import { toJson, type Paint } from "../text.js";

// Printing for the commands: the two output streams, colours, and the forms that several share.

interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
}

/** The parts of `process` that the command line uses. Tests pass their own. */
export interface Host {
  stdout: Stream;
  stderr: Stream;
  env: Record<string, string | undefined>;
}

/** Standard output or standard error. Pass users' text through `printable` before printing it. */
export interface Channel {
  line: (text?: string) => void;
  json: (value: unknown) => void;
  paint: Paint;
}

const ANSI_CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

function usesColour(stream: Stream, { NO_COLOR, FORCE_COLOR, TERM }: Host["env"]): boolean {
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : !!stream.isTTY && TERM !== "dumb";
}

export function createChannel(stream: Stream, env: Host["env"]): Channel {
  const isColoured = usesColour(stream, env);
  const line = (text = ""): void => void stream.write(`${text}\n`);
  const paint: Paint = (style, text) =>
    isColoured && text ? `\x1b[${ANSI_CODES[style]}m${text}\x1b[0m` : text;
  return { line, json: (value) => line(toJson(value)), paint };
}

/** A row of two columns. Its name is escaped when printed; its text must be printable already. */
export type Row = [name: string, text: string];

/** Prints indented rows, with the names padded to one width. */
export function printRows({ line, paint }: Channel, rows: Row[]): void {
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  for (const [name, text] of rows)
    line(`  ${paint("cyan", printable(name.padEnd(width)))}  ${text}`);
}

/**
 * The path to show for `file`, which is absolute or relative to the config folder `dir`. It starts
 * at the working directory, unless it lies outside that and the user gave `dir` as absolute.
 */
export function shownPath(dir: string, file: string): string {
  const absolute = path.resolve(dir, file);
  const relative = path.relative(process.cwd(), absolute) || ".";
  return relative.startsWith("..") && path.isAbsolute(dir) ? absolute : relative;
}

/** `config/base.yaml:3:5`, with as many parts as are known. Undefined if there is no file. */
export function shownPlace(dir: string, { file, line, column }: Place): string | undefined {
  return file ? [shownPath(dir, file), line, line && column].filter(Boolean).join(":") : undefined;
}

/** "Wrote FILE" or "FILE is up to date". */
export function describeWrite(dir: string, file: string, written: boolean): string {
  const shown = printable(shownPath(dir, file));
  return written ? `Wrote ${shown}` : `${shown} is up to date`;
}
