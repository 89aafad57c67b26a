import { Environment } from "@marcbachmann/cel-js";

type Arithmetic = (a: number, b: number) => number;

const ARITHMETIC: Record<string, Arithmetic> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

/**
 * CEL as rules see it. A key that holds 2 is an int and one that holds 2.5 a double,
 * so the two must mix, or a rule would break when only a value changed.
 */
export function createEnvironment(): Environment {
  const environment = new Environment({ homogeneousAggregateLiterals: false });
  for (const [sign, compute] of Object.entries(ARITHMETIC)) {
    const mixed = (a: number | bigint, b: number | bigint): number => compute(Number(a), Number(b));
    environment.registerOperator(`int ${sign} double: double`, mixed);
    environment.registerOperator(`double ${sign} int: double`, mixed);
  }
  return environment.registerVariable("environment", "string");
}

/** The first line of the library's error. The rest draws the expression. */
export function summaryOf(thrown: unknown): string {
  return (thrown as Error).message.split("\n", 1)[0] as string;
}
