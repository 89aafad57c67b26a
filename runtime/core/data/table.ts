// The values that a config holds: tables, lists, scalars, dates and templates.

export type Table = Record<string, unknown>;

/**
 * A value's built-in type, such as `Object` or `Date`. Unlike a prototype, it is the same for
 * values from another realm, such as a test runner's VM.
 */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isTable(value: unknown): value is Table {
  return tagOf(value) === "Object";
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isDate(value: unknown): value is Date {
  return tagOf(value) === "Date";
}

export function isContainer(value: unknown): value is Table | unknown[] {
  return isList(value) || isTable(value);
}

/** True for `""`, null, undefined, `[]` and `{}`: what `@required` refuses. */
export function isEmpty(value: unknown): boolean {
  return isContainer(value) ? !Object.keys(value).length : (value ?? "") === "";
}

/** A table's key or a list's item. It never gives `constructor` from the prototype, or `length`. */
export function own(container: unknown, key: string | number): unknown {
  if (!container || typeof container !== "object") return undefined;
  const isData = Object.prototype.propertyIsEnumerable.call(container, key);
  return isData ? (container as Table)[key] : undefined;
}

/**
 * Sets a key, or with undefined removes it. Plain assignment to `__proto__` would change the
 * prototype.
 */
export function put(container: object, key: string | number, value: unknown): void {
  if (value === undefined) delete (container as Table)[key];
  else if (key !== "__proto__") (container as Table)[key] = value;
  else {
    const descriptor = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(container, key, descriptor);
  }
}

/**
 * An empty table for `putLazily`. V8 keeps one that began with no prototype as a hash table. In any
 * other, replacing a getter takes time in proportion to the number of keys.
 */
export function lazyTable(): Table {
  return Object.setPrototypeOf(Object.create(null), Object.prototype) as Table;
}

/** Gives `table` a key whose value is worked out when it is first read. */
export function putLazily(table: object, key: string | number, compute: () => unknown): void {
  const set = (value: unknown): unknown => {
    Object.defineProperty(table, key, { value, writable: true });
    return value;
  };
  const get = (): unknown => set(compute());
  Object.defineProperty(table, key, { get, set, enumerable: true, configurable: true });
}

/** A list's items with their positions, or a table's values with their keys. A scalar has none. */
export function children(value: unknown): [string | number, unknown][] {
  return isList(value) ? [...value.entries()] : isTable(value) ? Object.entries(value) : [];
}

/** A new list or table. Children that `change` makes undefined are left out of a table. */
export function mapChildren(
  container: Table | unknown[],
  change: (child: unknown, key: string | number) => unknown,
): Table | unknown[] {
  const result = isList(container) ? [] : {};
  for (const [key, child] of children(container)) put(result, key, change(child, key));
  return result;
}

/** A deep copy. */
export function copy<T>(value: T): T {
  if (isContainer(value)) return mapChildren(value, copy) as T;
  return isDate(value) ? (new Date(value) as T) : value;
}

/**
 * Text from a config file that holds placeholders, such as `${HOST}`. It has a type of its own so
 * that text from a variable or a store is never expanded.
 */
export interface Template {
  readonly [Symbol.toStringTag]: "Template";
  readonly text: string;
}

export function template(text: string): Template {
  return { [Symbol.toStringTag]: "Template", text };
}

export function isTemplate(value: unknown): value is Template {
  return tagOf(value) === "Template";
}

export function holdsTemplate(value: unknown): boolean {
  return isTemplate(value) || children(value).some(([, child]) => holdsTemplate(child));
}

/** Deep equality of config data; the order of a table's keys does not count. */
export function equal(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || tagOf(a) !== tagOf(b)) return false;
  if (isDate(a)) return +a === +(b as Date);
  if (isTemplate(a)) return isTemplate(b) && a.text === b.text;
  if (!isContainer(a)) return false;
  const entries = children(a);
  return (
    entries.length === children(b).length &&
    entries.every(([key, child]) => equal(child, own(b, key)))
  );
}

/** Adds a value to the group of that name, and starts the group if there is none. */
export function addToGroup<K, V>(groups: Map<K, V[]>, name: K, value: V): void {
  const group = groups.get(name);
  if (group) group.push(value);
  else groups.set(name, [value]);
}
