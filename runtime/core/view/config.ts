import type { Hook, Key } from "../api.js";
import { formatPath, leaves, parsePath, valueAt, type Path } from "../data/path.js";
import { SCALARS } from "../data/scalars.js";
import { copy, isDate, isList, isTable, own } from "../data/table.js";
import { configError, throwErrors, warning } from "../issue.js";
import { startLoad } from "../load/cache.js";
import { convert } from "../load/convert.js";
import { announce, finish } from "../load/finish.js";
import { runHook } from "../load/hooks.js";
import { applyOverrides, stackLayer } from "../load/layers.js";
import { explain, reportAt } from "../load/origins.js";
import { isSecret, mask } from "../load/secrets.js";
import type { Load } from "../load/state.js";
import { shapeAt, type Shape, type TypeName } from "../shape.js";
import { runSync } from "../steps.js";
import { freeze, INSPECT } from "./freeze.js";

function convertAs(finished: Load, path: Path, how: string | Hook<never>): unknown {
  const load: Load = { ...finished, issues: [] };
  const value = valueAt(load.values, path);
  let result: unknown;
  if (typeof how === "string") {
    const item: Shape = { types: [how.replace("[]", "") as TypeName] };
    if (!own(SCALARS, item.types.join())) throw configError("usage", `${how} is not a type.`);
    const toText = (each: unknown): unknown =>
      /^(num|bi|bo)/.test(typeof each) ? String(each) : each;
    result = convert(
      {
        isSecret: (at) => isSecret(load, at),
        report: (issue, at) => reportAt(load, issue, at),
      },
      isList(value) ? value.map(toText) : toText(value),
      how.endsWith("[]") ? { types: ["list"], item } : item,
      path,
      true,
    );
  } else result = runSync(runHook(load, how, copy(value), path));
  throwErrors(load.issues);
  return result;
}

function withOverrides(finished: Load, overrides: object, base: Path): Load {
  const load = startLoad(finished);
  for (const layer of finished.layers) if (layer.source !== "transform") stackLayer(load, layer);
  applyOverrides(load, overrides, base);
  runSync(finish(load));
  return load;
}

/** The `LoadedConfig` for the table at `base`. Its types are the generated file's business. */
export function createConfig(load: Load, base: Path): object {
  const cache = new Map<unknown, unknown>();
  const warnings = load.issues;
  const read = (path: Path): unknown => freeze(load, valueAt(load.values, path), path);
  const dump = (): unknown => mask(load, valueAt(load.values, base), base);

  /** Any path: exact case first, then any case. */
  const find = (key: Key<string>): Path => {
    const typed = [...base, ...(parsePath(String(key)) ?? [String(key)])];
    const path = load.definition.aliases?.redirect(typed, (message, old) => {
      const issue = warning("deprecated", message, { key: formatPath(old) });
      if (!warnings.some((each) => each.message === message) && warnings.push(issue))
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

  /** The path of a key. Without types to stop a misspelt one, this does. */
  const exact = (key: Key<string>): Path => {
    const text = String(key);
    const path = [...base, ...(parsePath(text) ?? [text])];
    if (valueAt(load.values, path) !== undefined || shapeAt(load.shape(), path)) return path;
    const hint = "Use lookup() for a path that may not exist.";
    throw configError("unknown-key", `${text} is not a key.`, { key: text, hint });
  };

  const getUncached = (key: Key<string>): unknown => {
    const value = read(exact(key));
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
    toJSON: () =>
      JSON.parse(
        JSON.stringify(dump(), (_, value: unknown) =>
          typeof value === "bigint" ? String(value) : value,
        ),
      ) as unknown,
    [INSPECT]: () => ({ environment: load.environment.name, values: dump() }),
  };
  // Loggers that copy or walk an object would otherwise reach the real values.
  return Object.freeze(Object.defineProperty(config, "values", { enumerable: false }));
}
