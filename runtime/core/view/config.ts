// The config object that a load returns.
import type { Hook, Key } from "../api.js";
import { formatPath, leaves, parsePath, valueAt, type Path } from "../data/path.js";
import { bigintAsText, SCALARS } from "../data/scalars.js";
import { copy, isDate, isList, isTable, own, type Table } from "../data/table.js";
import { configError, raise, throwErrors, warning } from "../issue.js";
import { convert } from "../load/convert.js";
import { announce, finish, runHook } from "../load/finish.js";
import { applyOverrides, stackLayer } from "../load/layers.js";
import { missingAt, requireValue } from "../load/missing.js";
import { conversionOfMerged, explain } from "../load/origins.js";
import { mask } from "../load/secrets.js";
import { NO_ENVIRONMENT } from "../load/select.js";
import { startLoad } from "../load/start.js";
import type { Load } from "../load/state.js";
import { shapeAt, type Shape, type TypeName } from "../shape.js";
import { once, runSync } from "../steps.js";
import { copyForHook, freeze, INSPECT, mutableCopy } from "./hand-out.js";

/** `config.as`: the value at `path`, converted by a type's name, a schema or a function. */
function convertAs(finished: Load, path: Path, how: string | Hook<never>): unknown {
  const load: Load = { ...finished, issues: [] };
  const value = valueAt(load.values, path);
  let result: unknown;
  if (typeof how === "string") {
    const item: Shape = { types: [how.replace("[]", "") as TypeName] };
    if (!own(SCALARS, item.types.join())) raise(configError("usage", `${how} is not a type.`));
    if (value === undefined) return value;
    // As text, a number or boolean converts like a variable's value: 1 can become true, or "1".
    const toText = (each: unknown): unknown =>
      ["number", "bigint", "boolean"].includes(typeof each) ? String(each) : each;
    const given = isList(value) ? value.map(toText) : toText(value);
    const shape: Shape = how.endsWith("[]") ? { types: ["list"], item } : item;
    result = convert(conversionOfMerged(load), given, shape, path, true);
  } else result = runSync(runHook(load, how, copyForHook(load, path), path));
  throwErrors(load.issues);
  return result;
}

/** `config.with`: the same layers again, with the overrides on top. `transform` runs anew. */
function withOverrides(finished: Load, overrides: object, base: Path): Load {
  if (finished.environment === NO_ENVIRONMENT) return finished;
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
  const dump = (): unknown => mask(load, valueAt(load.values, base), base);

  /** The path, once it is sure that `deferMissing` has left nothing at or below it missing. */
  const whole = (path: Path): Path => {
    requireValue(load, path, true);
    return path;
  };
  const read = (path: Path): unknown => freeze(load, valueAt(load.values, whole(path)), path);

  /** `values` for a table that lacks some: only the keys that hold a missing value throw. */
  const partialValues = once(() => {
    const table = valueAt(load.values, base) as Table;
    const fields = shapeAt(load.shape(), base)?.fields ?? {};
    const values = Object.defineProperty({}, INSPECT, { value: dump });
    for (const key of new Set([...Object.keys(table), ...Object.keys(fields)])) {
      const path = [...base, key];
      if (own(table, key) !== undefined || missingAt(load, path).length)
        Object.defineProperty(values, key, { enumerable: true, get: () => readCopyingDate(path) });
    }
    return Object.freeze(values);
  });

  // A date can be changed, so each read gets a copy.
  const readCopyingDate = (path: Path): unknown => {
    const value = read(path);
    return isDate(value) ? copy(value) : value;
  };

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
    requireValue(load, [], false);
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
    return raise(configError("unknown-key", `${text} is not a key.`, { key: text, hint }));
  };

  const getUncached = (key: Key<string>): unknown => {
    const value = readCopyingDate(exact(key));
    if (!isDate(value)) cache.set(key, value);
    return value;
  };

  const config = {
    environment: load.environment.name,
    warnings,
    get values() {
      return missingAt(load, base).length ? partialValues() : read(base);
    },
    get layers() {
      const added = load.layers.map((layer) => layer.name ?? layer.file ?? layer.source);
      return [...new Set([...(load.embedded ? load.environment.layers : []), ...added])];
    },
    get(key: Key<string>) {
      const value = cache.get(key);
      return value !== undefined || cache.has(key) ? value : getUncached(key);
    },
    // A misspelt constant is undefined, and must not stand for the whole config.
    copy(...given: [Key<string>] | []) {
      const path = whole(given.length ? exact(given[0]) : base);
      return mutableCopy(load, valueAt(load.values, path), path);
    },
    lookup: (key: Key<string>) => readCopyingDate(find(key)),
    has(key: Key<string>) {
      const path = find(key);
      requireValue(load, path, false);
      return valueAt(load.values, path) !== undefined;
    },
    paths(prefix: Key<string> = "") {
      const path = find(prefix);
      const value = valueAt(load.values, path);
      return value === undefined
        ? []
        : leaves(value, path.slice(base.length)).map(([at]) => formatPath(at));
    },
    as: (key: Key<string>, how: string | Hook<never>) => convertAs(load, whole(exact(key)), how),
    sub(key: Key<string>) {
      const path = exact(key);
      requireValue(load, path, false);
      return isTable(valueAt(load.values, path)) ? createConfig(load, path) : undefined;
    },
    with: (overrides: object = {}) => createConfig(withOverrides(load, overrides, base), base),
    explain: (key: Key<string>) => explain(load, find(key)),
    dump() {
      requireValue(load, [], false);
      return dump();
    },
    toJSON: () => JSON.parse(JSON.stringify(dump(), bigintAsText)) as unknown,
    [INSPECT]: () => ({ environment: load.environment.name, values: dump() }),
  };
  if (load.environment === NO_ENVIRONMENT)
    Object.defineProperty(config, "environment", { enumerable: false, get: () => whole([]) });
  // Loggers that copy or walk an object would otherwise reach the real values.
  return Object.freeze(Object.defineProperty(config, "values", { enumerable: false }));
}
