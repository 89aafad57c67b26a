// The values that a generated module declares.
import type { Dialect } from "../output-file.js";

export interface Constant {
  name: string;
  docs: string | undefined;
  type: string;
  value: string;
  /** Whether TypeScript must be told that the value has the type. */
  asserted?: boolean;
}

export interface FunctionDeclaration {
  name: string;
  docs: string;
  typeParameter?: { name: string; constraint: string };
  parameter?: { name: string; type: string; optional?: boolean };
  /** A wider type that the parameter also takes. It gets an overload, so `Parameters` gives `parameter`. */
  widerType?: string | undefined;
  returns: string;
  body: string;
}

/** A constant as the dialect declares it, without `export`. */
export function declareConstant(
  { name, type, value, asserted }: Constant,
  dialect: Dialect,
): string {
  if (dialect === "declarations") return `declare const ${name}: ${type};`;
  if (dialect !== "typescript") return `const ${name} = ${value};`;
  return `const ${name}: ${type} = ${value}${asserted ? ` as ${type}` : ""};`;
}
