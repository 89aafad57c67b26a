// Prepares values for the app: frozen or copied, and masked when they are logged.
import { valueAt, walk, type Path } from "../data/path.js";
import { copy, isContainer, isDate, isList, mapChildren, type Table } from "../data/table.js";
import { copiedSecrets, mask, type Secrets } from "../load/secrets.js";
import type { Load } from "../load/state.js";

/** What `console.log` calls in Node, Bun and Deno. */
export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Freezes a value deeply as it is first handed out, so that tables nobody reads cost nothing. */
export function freeze(load: Secrets, value: unknown, path: Path): unknown {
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

/** A hook's own copy of the value at `base`. Logging it also masks the secrets that the hook moves. */
export function copyForHook(load: Load, base: Path): unknown {
  const draft = copy(valueAt(load.values, base));
  const maskWhenLogged = (value: unknown, path: Path): void => {
    const masked = (): unknown => {
      const secretPaths = new Set([...load.secretPaths, ...copiedSecrets(load, value, path)]);
      return mask({ ...load, secretPaths }, value, path);
    };
    if (isContainer(value)) Object.defineProperty(value, INSPECT, { value: masked });
  };
  walk(draft, maskWhenLogged, base);
  return draft;
}

/** A deep copy that the app may change. */
export function mutableCopy(load: Secrets, value: unknown, path: Path): unknown {
  if (!isContainer(value)) return copy(value);
  const result = mapChildren(value, (child, key) => mutableCopy(load, child, [...path, key]));
  // Each level masks only its own values, since the app may add objects that hold cycles.
  const masked = (): unknown =>
    mapChildren(result, (child, key) =>
      Object(child) === child ? child : mask(load, child, [...path, key]),
    );
  return Object.defineProperty(result, INSPECT, { value: masked });
}
