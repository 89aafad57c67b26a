// Finds the key that a user or a file names.

import {
  closest,
  configError,
  createAliases,
  didYouMean,
  formatPath,
  parsePath,
  type Path,
} from "../../runtime/core/internal.js";
import { IMPORTS } from "../../runtime/layers/document.js";
import { inOwnSpelling } from "../../runtime/layers/find-key.js";
import { keyAt, keysBelow, samplePath } from "../keys/key.js";
import type { RedactedKey } from "./redacted-key.js";
import type { RedactedModel } from "./redacted.js";

/** The key that a user names on the command line, by its present path or an old one. */
export function findKey(model: RedactedModel, text: string): { key: RedactedKey; path: Path } {
  const { root, aliases } = model;
  const path = createAliases(aliases).redirect(parsePath(text) ?? [], () => undefined);
  const key = path.length ? keyAt(root, path) : undefined;
  if (key) return { key, path };
  const known = [...keysBelow(root)].map(({ scope }) => formatPath(samplePath(scope)));
  // `port` may be meant for `server.port`.
  const nested = known.find((knownPath) => knownPath.endsWith(`.${text}`));
  const advice = didYouMean(closest(text, known) ?? nested, "confold print lists the keys.");
  throw configError("unknown-key", `${text} is not a key.`, { key: text, ...advice });
}

/** How many steps of a path in a file come before the keys: one in the sections layout. */
export function sectionDepth({ settings }: RedactedModel, written: Path): number {
  return settings.layout === "sections" && written[0] !== IMPORTS ? 1 : 0;
}

/**
 * The key's own path, for a path as a file writes it: less any section, and in the key's own
 * spelling.
 */
export function keyPath(model: RedactedModel, written: Path): Path {
  return inOwnSpelling(model.root.shape, written.slice(sectionDepth(model, written)));
}
