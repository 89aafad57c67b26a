import { error, formatPath, SCALARS, warning, type Issue } from "../../core/internal.js";
import type { FlagKey, FlagMatch } from "./flag-keys.js";

export interface Setting extends FlagKey {
  /** As it was typed, without its value. */
  flag: string;
  value: string | boolean;
}

export interface ParsedArgs {
  settings: Setting[];
  configFiles: string[];
  /** The names of the flags that set no key. Their values may be secrets. */
  unknown: string[];
  /** The arguments that were not used, in order. */
  rest: string[];
  issues: Issue[];
}

/** Not `-`, which often names standard input, nor a negative number. */
function isFlag(arg: string): boolean {
  return /^-[^\d.]/.test(arg);
}

function isSwitch({ keys }: FlagMatch): boolean {
  return keys.length > 0 && keys.every(({ shape }) => shape.types.includes("boolean"));
}

class Parser {
  readonly parsed: ParsedArgs = {
    settings: [],
    configFiles: [],
    unknown: [],
    rest: [],
    issues: [],
  };
  private readonly args: string[];
  private readonly match: (flag: string) => FlagMatch;
  private readonly configFlag: string | undefined;

  constructor(argv: readonly string[], match: Parser["match"], configFlag: string | undefined) {
    this.args = [...argv];
    this.match = match;
    this.configFlag = configFlag;
  }

  run(): void {
    for (let arg; (arg = this.args.shift()) !== undefined;) {
      if (arg === "--") this.parsed.rest.push(arg, ...this.args.splice(0));
      else if (!isFlag(arg) || !this.read(arg)) this.parsed.rest.push(arg);
    }
  }

  /** Whether the flag is one of the config's. */
  private read(arg: string): boolean {
    const [, flag = arg, attached] = /^(-[^=]+)=(.*)$/s.exec(arg) ?? /^(-\w)(\d+)$/.exec(arg) ?? [];
    if (flag === this.configFlag) {
      const file = attached ?? this.takeValue(flag);
      if (file !== undefined) this.parsed.configFiles.push(file);
      return true;
    }
    const match = this.match(flag);
    if (match.keys.length) {
      const value = attached ?? (isSwitch(match) ? this.takeSwitch(match) : this.takeValue(flag));
      return this.set(flag, match, value);
    }
    const negated = flag.startsWith("--no-") ? this.match(`--${flag.slice(5)}`) : match;
    if (isSwitch(negated)) {
      if (attached === undefined) return this.set(flag, negated, false);
      return this.refuse(flag, "takes no value.", "Remove the value, or the no- from its name.");
    }
    const isShort = !flag.startsWith("--");
    const letters = isShort ? Array.from(arg.slice(1), (letter) => `-${letter}`) : [];
    if (isShort && letters.every((letter) => isSwitch(this.match(letter)))) {
      for (const letter of letters) this.set(letter, this.match(letter), true);
      return true;
    }
    this.parsed.unknown.push(isShort && flag.length > 2 ? `${flag.slice(0, 2)}…` : flag);
    return false;
  }

  private takeValue(flag: string): string | undefined {
    const [next] = this.args;
    if (next !== undefined && !isFlag(next)) return this.args.shift();
    this.refuse(flag, "needs a value.", `Write ${flag}=VALUE.`);
    return undefined;
  }

  /** `--debug false` must not mean true, and `--debug file.txt` must keep its file. */
  private takeSwitch({ keys }: FlagMatch): string | boolean | undefined {
    const [next] = this.args;
    if (next === undefined || isFlag(next)) return true;
    const takesMore = keys.some(({ shape }) =>
      shape.types.some((type) => type !== "boolean" && type !== "null"),
    );
    return takesMore || SCALARS.boolean.read(next) !== undefined ? this.args.shift() : true;
  }

  private set(flag: string, match: FlagMatch, value: string | boolean | undefined): true {
    const { keys, isAmbiguous, deprecation } = match;
    if (isAmbiguous) {
      const paths = keys.map(({ path }) => formatPath(path));
      const hint = "Spell it as the key is spelt, or give one key a name with @flag.";
      return this.refuse(flag, `fits ${paths.join(" and ")}.`, hint);
    }
    if (deprecation)
      this.parsed.issues.push(warning("deprecated", deprecation, { source: `flag:${flag}` }));
    if (value !== undefined)
      this.parsed.settings.push(...keys.map((key) => ({ ...key, flag, value })));
    return true;
  }

  private refuse(flag: string, problem: string, hint: string): true {
    this.parsed.issues.push(error("usage", `${flag} ${problem}`, { source: `flag:${flag}`, hint }));
    return true;
  }
}

export function parseArgs(
  argv: readonly string[],
  match: (flag: string) => FlagMatch,
  configFlag: string | undefined,
): ParsedArgs {
  const parser = new Parser(argv, match, configFlag);
  parser.run();
  return parser.parsed;
}
