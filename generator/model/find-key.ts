import {
  configError,
  createAliases,
  didYouMean,
  formatPath,
  parsePath,
  type Path,
} from "../../runtime/core/internal.js";
import { IMPORTS } from "../../runtime/layers/document.js";
import { keyAt, keysBelow, samplePath, type Key } from "../keys/key.js";
import type { Model } from "./model.js";

/** The key that a user names on the command line, by its present path or an old one. */
export function findKey({ root, aliases }: Model, text: string): { key: Key; path: Path } {
  const path = createAliases(aliases).redirect(parsePath(text) ?? [], () => undefined);
  const key = path.length ? keyAt(root, path) : undefined;
  if (key) return { key, path };
  const known = [...keysBelow(root)].map((each) => formatPath(samplePath(each)));
  const within = known.find((each) => each.endsWith(`.${text}`));
  const hint =
    didYouMean(text, known) ??
    (within ? `Did you mean ${within}?` : "confold print lists the keys.");
  throw configError("unknown-key", `${text} is not a key.`, { key: text, hint });
}

/** How many steps of a path in a file come before the keys: one in the sections layout. */
export function sectionDepth({ settings }: Model, written: Path): number {
  return settings.layout === "sections" && written[0] !== IMPORTS ? 1 : 0;
}

/** The key's own path for one that a file spells, which may have a section and another letter case. */
export function keyPath(model: Model, written: Path): Path {
  return inOwnCase(model.root, written.slice(sectionDepth(model, written)));
}

/** Files and `lookup` may spell a key in any letter case. */
export function inOwnCase(root: Key, path: Path): Path {
  let key: Key | undefined = root;
  return path.map((step) => {
    const isSame = (name: string): boolean => name.toLowerCase() === String(step).toLowerCase();
    const fields = typeof step === "string" ? key?.fields : undefined;
    const name = fields && !fields.has(step as string) ? [...fields.keys()].find(isSame) : step;
    key = key && keyAt(key, [name ?? step]);
    return name ?? step;
  });
}
