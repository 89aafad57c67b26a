import { equal, MAX_DEPTH, walk, type Aliases, type Path, type Shape } from "../core/internal.js";
import { inOwnSpelling } from "../layers/find-key.js";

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

/** `path` as a file with these values spells it, since a second spelling would set the key twice. */
export function fileSpelling(
  values: unknown,
  path: Path,
  root: Shape,
  aliases: Aliases | undefined,
): Path {
  let [spelt, known] = [path, 0];
  walk(values, (_, written) => {
    const key = keyOf(written, root, aliases);
    const isBetter = key.length > known || (key.length === known && equal(key, written));
    if (isBetter && equal(key, path.slice(0, key.length)))
      [spelt, known] = [[...written, ...path.slice(key.length)], key.length];
  });
  return spelt;
}
