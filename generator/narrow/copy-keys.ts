import type { Shape } from "../../runtime/core/internal.js";
import { attach, type Key } from "../keys/key.js";

/** A copy of a key and all below it. `change` gives each one's replacement, or undefined to drop it. */
export function copyKeys(original: Key, change: (key: Key) => Key | undefined): Key | undefined {
  const changed = change(original);
  if (!changed) return undefined;
  const key: Key = { ...changed, shape: { ...changed.shape } };
  if (original.fields) {
    key.fields = new Map();
    for (const [name, field] of original.fields) {
      const copy = copyKeys(field, change);
      if (copy) key.fields.set(name, copy);
    }
    const shapes = [...key.fields].map(([name, { shape }]): [string, Shape] => [name, shape]);
    key.shape.fields = Object.fromEntries(shapes);
  }
  for (const role of ["item", "entry"] as const) {
    const inner = original[role] && copyKeys(original[role], change);
    if (inner) attach(key, role, inner);
  }
  return key;
}
