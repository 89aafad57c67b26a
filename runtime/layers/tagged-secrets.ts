// A file that is read at load may tag keys `@secret` that the build did not know as secrets.
import { childShape, setAt, takesItemChanges, valueAt } from "../core/internal.js";
import type { Layer, Path, Shape } from "../core/internal.js";
import { mentionsSecretTag } from "../formats/read/comments.js";
import type { Node } from "../formats/read/node.js";

function isTagged(node: Node): boolean {
  return !!node.comments?.some(({ text }) => mentionsSecretTag(text));
}

export function holdsSecretTag(node: Node): boolean {
  if (isTagged(node)) return true;
  if (node.kind === "scalar") return false;
  return [...(node.kind === "list" ? node.items : node.fields.values())].some(holdsSecretTag);
}

/** The keys that this file tags `@secret` and the build did not. A list counts as one value. */
function newSecrets(node: Node, shape: Shape | undefined, path: Path): Path[] {
  if (shape?.secret) return [];
  if (node.kind !== "table" || takesItemChanges(shape) || (path.length && isTagged(node)))
    return holdsSecretTag(node) ? [path] : [];
  return [...node.fields].flatMap(([key, child]) =>
    newSecrets(child, childShape(shape, key), [...path, key]),
  );
}

/**
 * Moves each such key out of `layer`, which was made from `root`, into a secret layer of its own.
 */
export function splitSecrets<L extends Layer>(layer: L, root: Node, shape: Shape): L[] {
  const secrets = newSecrets(root, shape, []).map((path) => {
    const values = valueAt(layer.values, path);
    setAt(layer.values, path, undefined);
    return {
      ...layer,
      unset: [],
      templates: undefined,
      path: [...(layer.path ?? []), ...path],
      values,
      secret: true,
    };
  });
  return [layer, ...secrets];
}
