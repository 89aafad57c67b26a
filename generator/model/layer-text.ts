// Prints a layer as the text of format 2. runtime/core/embedded/format-2/text.ts reads it.

/** A key or a list's item, as the text is to hold it. */
export interface Row {
  /** A key's name, or an item's position. */
  step: string | number;
  /** Its value as JSON, or a word that stands for it. Empty if its children make up the value. */
  text: string;
  /** Its line in the config file; 0 if the file's format tells none. */
  line: number;
  children: Row[];
  /** The key's shape as lines of JSON, if this is the row that declares it. */
  shape?: string[] | undefined;
  /** What stands for `text` in an environment that is not local. Empty if nothing does. */
  withheld?: string | undefined;
}

/**
 * The lines that skip `count` lines of the file, or go back if it is negative. A long gap is a
 * number between two blank lines: git sees a conflict in changes to neighbouring lines, so the
 * number must not touch a value.
 */
function gap(count: number): string[] {
  if (count >= 0 && count < 3) return Array<string>(count).fill("");
  return ["", `# ${count > 0 ? "+" : ""}${count - 2}`, ""];
}

function label(step: Row["step"]): string {
  if (typeof step === "number") return "-";
  return `${/^\w[\w-]*$/.test(step) ? step : JSON.stringify(step)}:`;
}

/** Whether an item's first key can share its line, as in `- name: "web"`. */
function joinsFirstKey({ step, text, line, withheld, children: [first] }: Row): boolean {
  const isBareItem = typeof step === "number" && !text && withheld === undefined;
  return isBareItem && first?.line === line && typeof first.step === "string";
}

/** The text of these top-level rows. It is empty, or starts and ends with a line break. */
export function printRows(topLevel: readonly Row[]): string {
  const lines: string[] = [];
  let previous = 0;

  // `start` is what the row's line opens with: its indent, or the dash of the item that it joins.
  const print = (row: Row, indent: string, start = indent): void => {
    const inner = `${indent}  `;
    if (joinsFirstKey(row)) {
      for (const [index, child] of row.children.entries())
        print(child, inner, index ? inner : `${indent}- `);
      return;
    }
    if (lines.length && row.line === previous) lines.push(`${lines.pop() as string},`);
    else lines.push(...gap(row.line - previous - 1));
    previous = row.line;
    for (const part of row.shape ?? []) lines.push(`${indent}@ ${part}`);
    if (row.withheld !== undefined) lines.push(`${indent}@withheld ${row.withheld}`.trimEnd());
    lines.push(`${start}${label(row.step)} ${row.text}`.trimEnd());
    for (const child of row.children) print(child, inner);
  };

  for (const row of topLevel) print(row, "");
  return lines.length ? `\n${lines.join("\n")}\n` : "";
}
