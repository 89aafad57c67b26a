// Small text helpers that the commands and the tools behind them share.

type Style = "bold" | "dim" | "red" | "green" | "yellow" | "cyan";

/** Styles text for a terminal. Where colours are off, it returns the text unchanged. */
export type Paint = (style: Style, text: string) => string;

/** An amount with its noun: "1 key", "2 keys". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** `JSON.stringify`, but big integers, infinities and NaN, which JSON lacks, become text. */
export function toJson(value: unknown, indent = 2): string {
  const replace = (_key: string, item: unknown): unknown => {
    const isNonFinite = typeof item === "number" && !Number.isFinite(item);
    return typeof item === "bigint" || isNonFinite ? String(item) : item;
  };
  return JSON.stringify(value, replace, indent);
}
