interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
}

/** What a command may touch of its process. */
export interface Host {
  stdout: Stream;
  stderr: Stream;
  env: Record<string, string | undefined>;
}

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Paint = (colour: keyof typeof COLOURS, text: string) => string;

export interface Channel {
  line: (text?: string) => void;
  paint: Paint;
}

export function channel(stream: Stream, { NO_COLOR, FORCE_COLOR, TERM }: Host["env"]): Channel {
  const isColoured =
    !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : !!stream.isTTY && TERM !== "dumb");
  return {
    line: (text = "") => void stream.write(`${text}\n`),
    paint: (colour, text) => (isColoured && text ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text),
  };
}

/** JSON has no big integers, infinities or NaN, so those are text rather than null or an error. */
export function toJson(value: unknown, indent = 2): string {
  const replace = (_key: string, each: unknown): unknown =>
    typeof each === "bigint" || (typeof each === "number" && !Number.isFinite(each))
      ? String(each)
      : each;
  return JSON.stringify(value, replace, indent);
}
