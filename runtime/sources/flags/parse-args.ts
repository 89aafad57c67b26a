import { error, formatPath, SCALARS, warning, type Issue } from "../../core/internal.js";
import type { FlagKey, FlagMatch, MatchFlag } from "./flag-keys.js";

// Splits a command line into the flags that set keys and everything else. The keys' types decide
// whether a flag takes the next argument. docs/flags.md lists the forms.

/** One key, with the value that a flag gives it. */
export interface FlagAssignment extends FlagKey {
  /** The flag as it was typed, without its value. */
  flag: string;
  value: string | boolean;
}

interface ParsedArgs {
  assignments: FlagAssignment[];
  /** The paths that were given to the `configFlag`. */
  configFiles: string[];
  /** The names of the flags that set no key. Their values are left out: they may be secrets. */
  unknown: string[];
  /** The arguments that were not used, in order. */
  rest: string[];
  issues: Issue[];
}

export function parseArgs(
  argv: readonly string[],
  match: MatchFlag,
  configFlag?: string,
): ParsedArgs {
  const parsed: ParsedArgs = {
    assignments: [],
    configFiles: [],
    unknown: [],
    rest: [],
    issues: [],
  };
  const remaining = [...argv];

  function readFlag(arg: string): void {
    const { flag, attached } = splitFlag(arg);
    if (flag === configFlag) {
      const file = attached ?? takeValue(flag);
      if (file !== undefined) parsed.configFiles.push(file);
      return;
    }
    const target = match(flag);
    if (target.keys.length)
      assign(flag, target, attached ?? (isSwitch(target) ? takeSwitch(target) : takeValue(flag)));
    else if (flag.startsWith("--")) readNegation(arg, flag, attached);
    else readLetters(arg, flag);
  }

  /** A long flag that names no key may turn a switch off, as `--no-verbose` does. */
  function readNegation(arg: string, flag: string, attached: string | undefined): void {
    const target = flag.startsWith("--no-") ? match(flag.replace("--no-", "--")) : { keys: [] };
    if (!isSwitch(target)) leaveUnknown(arg, flag);
    else if (attached === undefined) assign(flag, target, false);
    else refuse(flag, "takes no value.", "Remove the value, or the no- from its name.");
  }

  /** A short flag that names no key may be several switches, as `-vq` is. */
  function readLetters(arg: string, flag: string): void {
    const letters = Array.from(arg.slice(1), (letter) => `-${letter}`);
    if (letters.every((letter) => isSwitch(match(letter))))
      for (const letter of letters) assign(letter, match(letter), true);
    // Only the first letter is reported, since the rest may be a value, as in `-phunter2`.
    else leaveUnknown(arg, flag.length > 2 ? `${flag.slice(0, 2)}…` : flag);
  }

  function leaveUnknown(arg: string, shownAs: string): void {
    parsed.unknown.push(shownAs);
    parsed.rest.push(arg);
  }

  /** Takes the next argument as the flag's value. If there is none, it reports that. */
  function takeValue(flag: string): string | undefined {
    const [next] = remaining;
    if (next !== undefined && !isFlag(next)) return remaining.shift();
    refuse(flag, "needs a value.", `Write ${flag}=VALUE.`);
    return undefined;
  }

  /**
   * The value of a switch. It takes the next argument only if that could be the key's value:
   * `--debug false` must not mean true, and `--debug file.txt` must leave the file to the app.
   */
  function takeSwitch({ keys }: FlagMatch): string | boolean | undefined {
    const [next] = remaining;
    if (next === undefined || isFlag(next)) return true;
    const types = keys.flatMap(({ shape }) => shape.types);
    const takesOtherTypes = types.some((type) => type !== "boolean" && type !== "null");
    return takesOtherTypes || SCALARS.boolean.read(next) !== undefined ? remaining.shift() : true;
  }

  /** `value` is undefined if it was missing, which `takeValue` has reported. */
  function assign(flag: string, target: FlagMatch, value: string | boolean | undefined): void {
    const { keys, isAmbiguous, deprecation } = target;
    if (isAmbiguous) {
      const paths = keys.map(({ path }) => formatPath(path));
      const hint = "Spell it as the key is spelt, or give one key a name with @flag.";
      refuse(flag, `fits ${paths.join(" and ")}.`, hint);
      return;
    }
    if (deprecation)
      parsed.issues.push(warning("deprecated", deprecation, { source: `flag:${flag}` }));
    if (value !== undefined)
      for (const key of keys) parsed.assignments.push({ ...key, flag, value });
  }

  function refuse(flag: string, problem: string, hint: string): void {
    parsed.issues.push(error("usage", `${flag} ${problem}`, { source: `flag:${flag}`, hint }));
  }

  for (let arg = remaining.shift(); arg !== undefined; arg = remaining.shift()) {
    // Everything after `--` is the app's own.
    if (arg === "--") parsed.rest.push(arg, ...remaining.splice(0));
    else if (isFlag(arg)) readFlag(arg);
    else parsed.rest.push(arg);
  }
  return parsed;
}

/** False for a negative number, and for a lone `-`, which often names standard input. */
function isFlag(arg: string): boolean {
  return /^-[^\d.]/.test(arg);
}

/** Separates a flag from a value in the same argument: `--port=80`, `-p=80` or `-p80`. */
function splitFlag(arg: string): { flag: string; attached: string | undefined } {
  const parts = /^(-[^=]+)=(.*)$/s.exec(arg) ?? /^(-\w)(\d+)$/.exec(arg);
  return { flag: parts?.[1] ?? arg, attached: parts?.[2] };
}

/** A switch is a flag whose keys all take a boolean, so that it needs no value. */
function isSwitch({ keys }: FlagMatch): boolean {
  return keys.length > 0 && keys.every(({ shape }) => shape.types.includes("boolean"));
}
