// Spells a path or a list in the way that the edited file needs it.
//
import {
  bigintAsText,
  containerFromText,
  equal,
  isContainer,
  MAX_DEPTH,
  walk,
} from "../core/internal.js";
import type { Aliases, Change, Path, Shape } from "../core/internal.js";
import { childNode, type Node } from "../formats/read/node.js";
import { inOwnSpelling } from "../layers/find-key.js";
import { pathAmongTemplates, withTemplatesOf } from "../layers/templates.js";

/** The key that a path in a file sets, through old names and other letter cases. */
function keyOf(written: Path, root: Shape, aliases: Aliases | undefined): Path {
  let path = written;
  // A renamed table may hold a renamed key.
  for (let round = 0; aliases && round < MAX_DEPTH; round++) {
    const renamed = aliases.redirect(path, () => undefined);
    if (equal(renamed, path)) break;
    path = renamed;
  }
  return inOwnSpelling(root, path);
}

/**
 * `path` as a file with these values spells it, since a second spelling would set the key twice.
 */
export function fileSpelling(
  values: unknown,
  path: Path,
  root: Shape,
  aliases: Aliases | undefined,
): Path {
  let spelled = path;
  // The longest start of `path` that the file has wins. Of two as long, the exact spelling does.
  let longest = 0;
  walk(values, (_, written) => {
    const key = keyOf(written, root, aliases);
    const isBetter = key.length > longest || (key.length === longest && equal(key, written));
    if (!isBetter || !equal(key, path.slice(0, key.length))) return;
    spelled = [...written, ...path.slice(key.length)];
    longest = key.length;
  });
  return spelled;
}

/** A list as one text that a load reads back: `a,b` where that is exact, and otherwise JSON. */
export function listAsText(list: unknown[], shape: Shape | undefined): string {
  const items = list.map(String);
  const joined = items.join(shape?.separator ?? ",");
  const holdsScalars = list.every((item) => item !== null && !isContainer(item));
  if (shape && holdsScalars && equal(containerFromText(joined, shape)[0], items)) return joined;
  return JSON.stringify(list, bigintAsText);
}

/** A change as a file with templates needs it, so that it neither edits nor drops one of them. */
export function besideTemplates(root: Node, [path, value]: Change): Change {
  const written = pathAmongTemplates(root, path);
  return [written, withTemplatesOf(written.reduce<Node | undefined>(childNode, root), value)];
}
