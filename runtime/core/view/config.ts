// The config object that a load returns.
import type { Hook, Key } from "../api.js";
import { formatPath, leaves, parsePath, valueAt, type Path } from "../data/path.js";
import { bigintAsText, SCALARS } from "../data/scalars.js";
import { copy, isContainer, isDate, isList, isTable, own, type Table } from "../data/table.js";
import { configError, throwErrors, warning } from "../issue.js";
import { startLoad } from "../load/cache.js";
import { convert } from "../load/convert.js";
import { announce, finish, runHook } from "../load/finish.js";
import { applyOverrides, stackLayer } from "../load/layers.js";
import { conversionOfMerged, explain } from "../load/origins.js";
import { mask, type Secrets } from "../load/secrets.js";
import type { Load } from "../load/state.js";
import { shapeAt, type Shape, type TypeName } from "../shape.js";
import { runSync } from "../steps.js";

/** `config.as`: the value at `path`, converted by a type's name, a schema or a function. */
function convertAs(finished: Load, path: Path, how: string | Hook<never>): unknown {
  const load: Load = { ...finished, issues: [] };
  const value = valueAt(load.values, path);
  let result: unknown;
  if (typeof how === "string") {
    const item: Shape = { types: [how.replace("[]", "") as TypeName] };
    if (!own(SCALARS, item.types.join())) throw configError("usage", `${how} is not a type.`);
    // As text, a number or boolean converts like a variable's value: 1 can become true, or "1".
    const toText = (each: unknown): unknown =>
      ["number", "bigint", "boolean"].includes(typeof each) ? String(each) : each;
    const given = isList(value) ? value.map(toText) : toText(value);
    const shape: Shape = how.endsWith("[]") ? { types: ["list"], item } : item;
    result = convert(conversionOfMerged(load), given, shape, path, true);
  } else result = runSync(runHook(load, how, copy(value), path));
  throwErrors(load.issues);
  return result;
}

/** `config.with`: the same layers again, with the overrides on top. `transform` runs anew. */
function withOverrides(finished: Load, overrides: object, base: Path): Load {
  const load = startLoad(finished);
  for (const layer of finished.layers) if (layer.source !== "transform") stackLayer(load, layer);
  applyOverrides(load, overrides, base);
  runSync(finish(load));
  return load;
}

/**
 * The `LoadedConfig` for the table at `base`. It is untyped here, since the generated file has the
 * types.
 */
export function createConfig(load: Load, base: Path): object {
  const cache = new Map<unknown, unknown>();
  const warnings = load.issues;
  const read = (path: Path): unknown => freeze(load, valueAt(load.values, path), path);
  const dump = (): unknown => mask(load, valueAt(load.values, base), base);

  /**
   * The path for `lookup`, `has` and `explain`: by an old name too, and in any case if none is
   * exact.
   */
  const find = (key: Key<string>): Path => {
    const typed = [...base, ...(parsePath(String(key)) ?? [String(key)])];
    const path = load.definition.aliases?.redirect(typed, (message, old) => {
      const issue = warning("deprecated", message, { key: formatPath(old) });
      if (warnings.some((each) => each.message === message)) return;
      warnings.push(issue);
      announce(load, issue);
    });
    let value: unknown = load.values;
    return (path ?? typed).map((step) => {
      const lower = String(step).toLowerCase();
      const names = isTable(value) && own(value, step) === undefined ? Object.keys(value) : [];
      const found = names.find((name) => name.toLowerCase() === lower) ?? step;
      value = own(value, found);
      return found;
    });
  };

  /** The path for `get`. JavaScript has no types to stop a misspelt key, so this throws for one. */
  const exact = (key: Key<string>): Path => {
    const text = String(key);
    const path = [...base, ...(parsePath(text) ?? [text])];
    if (valueAt(load.values, path) !== undefined || shapeAt(load.shape(), path)) return path;
    const hint = "Use lookup() for a path that may not exist.";
    throw configError("unknown-key", `${text} is not a key.`, { key: text, hint });
  };

  const getUncached = (key: Key<string>): unknown => {
    const value = read(exact(key));
    // A date can be changed, so each read gets a copy and none is cached.
    if (isDate(value)) return copy(value);
    cache.set(key, value);
    return value;
  };

  const config = {
    environment: load.environment.name,
    warnings,
    get values() {
      return read(base);
    },
    get layers() {
      const added = load.layers.map((layer) => layer.name ?? layer.file ?? layer.source);
      return [...new Set([...(load.embedded ? load.environment.layers : []), ...added])];
    },
    get(key: Key<string>) {
      const value = cache.get(key);
      return value !== undefined || cache.has(key) ? value : getUncached(key);
    },
    lookup(key: Key<string>) {
      const value = read(find(key));
      return isDate(value) ? copy(value) : value;
    },
    has: (key: Key<string>) => valueAt(load.values, find(key)) !== undefined,
    paths(prefix: Key<string> = "") {
      const path = find(prefix);
      const value = valueAt(load.values, path);
      return value === undefined
        ? []
        : leaves(value, path.slice(base.length)).map(([at]) => formatPath(at));
    },
    as: (key: Key<string>, how: string | Hook<never>) => convertAs(load, exact(key), how),
    sub(key: Key<string>) {
      const path = exact(key);
      return isTable(valueAt(load.values, path)) ? createConfig(load, path) : undefined;
    },
    with: (overrides: object = {}) => createConfig(withOverrides(load, overrides, base), base),
    explain: (key: Key<string>) => explain(load, find(key)),
    dump,
    toJSON: () => JSON.parse(JSON.stringify(dump(), bigintAsText)) as unknown,
    [INSPECT]: () => ({ environment: load.environment.name, values: dump() }),
  };
  // Loggers that copy or walk an object would otherwise reach the real values.
  return Object.freeze(Object.defineProperty(config, "values", { enumerable: false }));
}

/** What `console.log` calls in Node, Bun and Deno. */
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Freezes a value deeply as it is first handed out, so that tables nobody reads cost nothing. */
function freeze(load: Secrets, value: unknown, path: Path): unknown {
  if (!isContainer(value) || Object.isFrozen(value)) return value;
  for (const key of isList(value) ? value.keys() : Object.keys(value)) {
    const child = (value as Table)[key];
    if (typeof child !== "object") continue;
    // A Date cannot be frozen, so each read gets its own.
    if (isDate(child)) Object.defineProperty(value, key, { get: () => new Date(child) });
    else freeze(load, child, [...path, key]);
  }
  Object.defineProperty(value, INSPECT, { value: () => mask(load, value, path) });
  return Object.freeze(value);
}
