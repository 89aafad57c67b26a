/** Whether `edits` insertions, deletions, changes or swaps of neighbours turn `a` into `b`. */
export function isWithin(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (!edits || Math.abs(a.length - b.length) > edits) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const rest = (skipA: number, skipB: number): boolean =>
    isWithin(a.slice(at + skipA), b.slice(at + skipB), edits - 1);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2));
}

/** The name that `typed` is most likely a typo of. Only a long name may have two typos. */
export function closest(typed: string, names: readonly string[]): string | undefined {
  const lower = typed.toLowerCase();
  const find = (edits: number): string | undefined =>
    names.find((name) => isWithin(lower, name.toLowerCase(), edits));
  return find(0) ?? find(1) ?? (typed.length > 11 ? find(2) : undefined);
}

/** `max-conn` as `MAX_CONN`, and `maxConn` as `MAXCONN`. */
export function upperCase(name: string): string {
  return name.toUpperCase().replace(/[^A-Z\d\xc0-\uffff]/g, "_");
}

/** `maxConn`, `max_conn` and `max-conn` as `MAX_CONN`; `baseURLPath` as `BASE_URL_PATH`. */
export function upperSnakeCase(name: string): string {
  // A word ends before a capital. In a run of capitals it ends before the last, but `URLs` is one.
  return upperCase(name.replace(/([a-z\d](?=[A-Z])|[A-Z](?=[A-Z](?!s\b)[a-z]))/g, "$1_"));
}
