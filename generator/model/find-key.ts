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

/**
 * The key that a user names on the command line, by its present path or an old one. `mayBeValue`
 * says that the text could be a value in the wrong place, which the error must then not quote.
 */
export function findKey(
  model: RedactedModel,
  text: string,
  mayBeValue = false,
): { key: RedactedKey; path: Path } {
  const { root, aliases } = model;
  const path = createAliases(aliases).redirect(parsePath(text) ?? [], () => undefined);
  const key = path.length ? keyAt(root, path) : undefined;
  if (key) return { key, path };
  const known = [...keysBelow(root)].map(({ scope }) => formatPath(samplePath(scope)));
  // A value may follow the key in the same argument, as in `db.password=hunter2`.
  const [name = ""] = text.split(/[=:\s]/, 1);
  // `port` may be meant for `server.port`.
  const meant = closest(name, known) ?? known.find((knownPath) => knownPath.endsWith(`.${name}`));
  const advice = didYouMean(meant, "confold print lists the keys.");
  if (mayBeValue && !meant) {
    const message = "The first argument is not a key. It is not shown, since it may be a value.";
    throw configError("unknown-key", message, advice);
  }
  const shown = name === text ? text : `${text.slice(0, name.length + 1)}…`;
  throw configError("unknown-key", `${shown} is not a key.`, { key: shown, ...advice });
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
