// Masks secrets in text that is quoted from users' files: the line under an error, and the diff of
// a rename.

import {
  hasSecretDefault,
  holdsPassword,
  isSecret,
  looksLikeSecretName,
  MASK,
  maskText,
  secretTexts,
  type Secrets,
} from "../../runtime/core/internal.js";
import { keysBelow, type Key } from "../keys/key.js";
import { TAGS } from "../tags/table.js";
import { holdsSecret, listsSecret } from "./redacted-key.js";
import type { RedactedModel } from "./redacted.js";

/** A string literal in any kind of quotes. */
const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/g;
/** A name, a sign such as `=`, `:` or `??`, and a value. */
const ASSIGNED = new RegExp(
  String.raw`([\w.-]+)(["'\]]*\s*(?:[:=]+|\?\?|\|\|)\s*)(${QUOTED.source}|[^\s,;{[]+)`,
  "g",
);
/** The tags whose argument holds possible values of their key. */
const LISTING_TAGS = Object.entries(TAGS)
  .filter(([name, spec]) => name === "example" || (spec.kind === "rule" && spec.listsValues))
  .map(([name]) => name);
/** The position at which the argument of such a tag starts. */
const BEFORE_ARGUMENT = new RegExp(String.raw`(?<=@(?:${LISTING_TAGS.join("|")})\s{1,99})(?=\S)`);
/** A key's line whose value starts on the next. */
const VALUE_FOLLOWS = /([:=]|"""|''')\s*$/;

/** Knows the secrets of one or more versions of a folder, and tells only whether text holds one. */
export class SourceMasker {
  /** The values of the secrets, as text. */
  readonly #texts = new Set<string>();
  /** The last step of each secret key's path. */
  readonly #names = new Set<unknown>();
  /** The arguments of `@enum`, `@not` and `@example` on secret keys. */
  readonly #listed = new Set<string>();
  /**
   * As `file:line`: where a secret's key stands, and where its comments do, which may hold an old
   * value.
   */
  readonly #keyLines = new Set<string>();
  readonly #commentLines = new Set<string>();

  /** `secretNames` are further names of secret keys. */
  constructor(models: readonly RedactedModel[], secretNames: readonly string[] = []) {
    for (const name of secretNames) this.#names.add(name);
    for (const { environments, root, secrets } of models.map((model) => model.unredacted)) {
      for (const text of environments.flatMap(({ load }) => secretTexts(load)))
        this.#texts.add(text);
      for (const key of keysBelow(root)) {
        if (holdsSecret(key, secrets)) this.#note(key, secrets);
        this.#noteMisreads(key);
        for (const { name, argument } of listsSecret(key, secrets) ? key.tags : [])
          if (LISTING_TAGS.includes(name)) this.#listed.add(argument);
      }
    }
  }

  #note({ scope, occurrences }: Key, secrets: Secrets): void {
    this.#names.add(scope.at(-1));
    for (const { layer, node } of occurrences.filter(({ path }) => isSecret(secrets, path))) {
      this.#keyLines.add(`${layer.file}:${node.line}`);
      for (const { line } of node.comments ?? []) this.#commentLines.add(`${layer.file}:${line}`);
    }
  }

  /** A misread value may be a secret that no tag reached, as in `a: x // @secret`. */
  #noteMisreads({ occurrences }: Key): void {
    for (const { layer, node } of occurrences)
      if (node.kind === "scalar" && node.misreads) this.#keyLines.add(`${layer.file}:${node.line}`);
  }

  /** Whether a line of a config file, counted from 1, belongs to a secret key. */
  isSecretLine(file: string, line: number, lines: readonly string[]): boolean {
    const place = `${file}:${line}`;
    if (this.#keyLines.has(place) || this.#commentLines.has(place)) return true;
    return this.#keyLines.has(`${file}:${line - 1}`) && VALUE_FOLLOWS.test(lines[line - 2] ?? "");
  }

  /** Whether a value of any key is some secret's, or has a secret default. */
  isSecretValue(text: string): boolean {
    return this.#texts.has(text) || hasSecretDefault(text);
  }

  /** Masks what a tag lists for a secret, as in `@example hunter2`, and any `password = …`. */
  maskComment(comment: string): string {
    const [start = "", ...rests] = comment.split(BEFORE_ARGUMENT);
    const hide = (rest: string): string => {
      const lengths = [...this.#listed].map((text) => (rest.startsWith(text) ? text.length : 0));
      const longest = Math.max(0, ...lengths);
      return longest ? MASK + rest.slice(longest) : rest;
    };
    return this.#maskAssignments(maskText(start + rests.map(hide).join("")), /^/);
  }

  /**
   * Masks a line of the app's code. Only literals are masked, so `password: input` stays readable.
   */
  maskCode(line: string): string {
    // As a whole, `token = read();` would pass for a connection string. So each string literal is
    // searched by itself, and then each word.
    const maskInside = (quoted: string): string =>
      quoted.charAt(0) + maskText(quoted.slice(1, -1)) + quoted.charAt(0);
    const masked = line.replace(QUOTED, maskInside).replace(/\S+/g, maskText);
    return this.#maskAssignments(masked, /^["'`\d]/);
  }

  /**
   * Code and comments have no paths to go by. So this masks quoted text that is a secret's value,
   * and a value that is assigned to a secret's name and matches `maskedValues`.
   */
  #maskAssignments(line: string, maskedValues: RegExp): string {
    return line
      .replace(QUOTED, (quoted) => (this.#texts.has(quoted.slice(1, -1)) ? MASK : quoted))
      .replace(ASSIGNED, (whole, name: string, sign: string, value: string) => {
        const isSecretName = looksLikeSecretName(name) || this.#names.has(name.split(".").at(-1));
        return isSecretName && maskedValues.test(value) ? name + sign + MASK : whole;
      });
  }
}

/** Whether a line looks as if it holds a secret, whatever its key. */
export function looksLikeSecretLine(line: string): boolean {
  return holdsPassword(line) || (line.match(/[\w-]{3,99}/g) ?? []).some(looksLikeSecretName);
}
