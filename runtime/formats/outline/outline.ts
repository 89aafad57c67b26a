import { scanToml } from "../toml/outline.js";
import { scanYaml } from "../yaml/outline.js";
import { scanFlat } from "./flat.js";
import { Scanner, type Outline, type Syntax } from "./scanner.js";

const SYNTAXES: [RegExp, Syntax][] = [
  [/\.ya?ml$/i, "yaml"],
  [/\.toml$/i, "toml"],
  [/\.json[c5]?$/i, "json"],
  [/\.(ini|properties|env)$/i, "flat"],
];

/** Undefined for a file whose name tells no syntax that can be scanned. */
export function outlineOf(file: string, text: string): Outline | undefined {
  const syntax = SYNTAXES.find(([pattern]) => pattern.test(file))?.[1];
  if (!syntax) return undefined;
  const scanner = new Scanner(syntax, text);
  if (syntax === "yaml") scanYaml(scanner);
  else if (syntax === "toml") scanToml(scanner);
  else if (syntax === "flat") scanFlat(scanner, /\.env$/i.test(file));
  else {
    scanner.skip();
    scanner.value([]);
    scanner.skip();
  }
  return scanner;
}

/** A key's name as the syntax needs it, in the quotes of `written` if that has any. */
export function spellName(syntax: Syntax, name: string, written = ""): string {
  if (syntax === "flat") return name;
  if (written.startsWith("'") && !/['\\\p{Cc}]/u.test(name)) return `'${name}'`;
  const bare = { yaml: /^[\p{L}_][\p{L}\d_-]*$/u, toml: /^[\w-]+$/, json: /^[A-Za-z_]\w*$/ }[
    syntax
  ];
  const mayBeBare = written ? !/^["']/.test(written) : syntax !== "json";
  return mayBeBare && bare.test(name) ? name : JSON.stringify(name);
}
