import { children, isTable, own, put, type Table } from "./table.js";

/** Names of keys, and positions in lists. */
export type Path = readonly (string | number)[];

/** A name that is empty, or holds a space, a sign of the path syntax or a control character. */
const NEEDS_QUOTES = /[\s.[\]"\\]|[^!-~\xa1-\uffff]|^$/;

/** The text of a path with one more step. */
export function extendPath(text: string, step: string | number): string {
  if (typeof step === "number" || NEEDS_QUOTES.test(step)) {
    return `${text}[${JSON.stringify(step)}]`;
  }
  return text ? `${text}.${step}` : step;
}

/** `server.port`, `hosts[0].name`, `tokens["npm.example.com"]`. */
export function formatPath(path: Path): string {
  return path.reduce<string>(extendPath, "");
}

/** The reverse of `formatPath`; undefined for text that is no path. */
export function parsePath(text: string): Path | undefined {
  const path: (string | number)[] = [];
  // One step: `name` or `.name`, or else `[0]` or `["a quoted name"]`.
  const step = /(?:^(?!\.)|(?<!^)\.)([^.[\]]+)|\[(\d{1,15}|"(?:[^"\\]|\\.)*")\]/y;
  try {
    while (step.lastIndex < text.length) {
      const match = step.exec(text);
      if (!match) return undefined;
      path.push(match[1] ?? (JSON.parse(match[2] as string) as string | number));
    }
  } catch {
    return undefined;
  }
  return path;
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(own, root);
}

/** Sets, or with undefined removes, a value whose parent exists. */
export function setAt(root: unknown, path: Path, value: unknown): void {
  const parent = valueAt(root, path.slice(0, -1));
  if (parent && typeof parent === "object") put(parent, path.at(-1) as string, value);
}

/** `value` wrapped in one table for each step of `path`. */
export function nest(path: Path, value: unknown): Table {
  return path.reduceRight((inner, step) => ({ [step]: inner }), value) as Table;
}

/** Visits `value` and all that it holds, parents first. */
export function walk(
  value: unknown,
  visit: (value: unknown, path: Path) => void,
  path: Path = [],
): void {
  visit(value, path);
  for (const [key, child] of children(value)) walk(child, visit, [...path, key]);
}

/** Every value below the tables. A list or an empty table is one value. */
export function leaves(value: unknown, path: Path = []): [Path, unknown][] {
  const entries = isTable(value) ? children(value) : [];
  if (!entries.length) return path.length ? [[path, value]] : [];
  return entries.flatMap(([key, child]) => leaves(child, [...path, key]));
}

/** A path in which null stands for any step. */
export type PathPattern = readonly (string | number | null)[];

/** Whether `path` is `prefix`, or lies below it. */
export function startsWith(path: PathPattern, prefix: PathPattern): boolean {
  return (
    path.length >= prefix.length && prefix.every((step, at) => step === null || step === path[at])
  );
}

/** Like `startsWith`, for the whole of `path`. */
export function matches(path: PathPattern, pattern: PathPattern): boolean {
  return path.length === pattern.length && startsWith(path, pattern);
}

/** Like `startsWith`, for paths as `formatPath` prints them: `db.host` and `db[0]` are within `db`. */
export function isKeyWithin(key: string, outer: string): boolean {
  return key === outer || key.startsWith(`${outer}.`) || key.startsWith(`${outer}[`);
}

/** The part of a scope before its first item or entry: `hosts` for `hosts[].name`. */
export function fixedPart(scope: PathPattern): Path {
  const end = scope.indexOf(null);
  return (end < 0 ? scope : scope.slice(0, end)) as Path;
}
