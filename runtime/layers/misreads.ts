// Warns of values that are valid, but are hardly read as their writer meant: ciphertext, a tag
// inside a value, and so on. The readers note what only they can see on the nodes. The warnings are
// made here, where the key's path and type are known. Build and deploy both go through here.

import { childShape, formatPath, MASK, warning } from "../core/internal.js";
import type { Issue, IssueDetails, Path, Shape, SourceContext } from "../core/internal.js";
import { encryptedValue } from "../formats/read/encrypted.js";
import { isAmbiguousNumber, lostSpelling } from "../formats/read/lost-spelling.js";
import type { Misread, Node, ScalarNode } from "../formats/read/node.js";
import { placeOfNode, type FileLayer } from "./document.js";
import { templatesOf } from "./templates.js";

export interface MisreadOptions {
  file: string;
  /** Whether `${…}` in the file is resolved. */
  interpolate: boolean;
  /** The path of the file's top level; the config's root by default. */
  at?: Path;
  /** The shape of the file's top level. Without one, the values are not converted. */
  shape?: Shape;
  /**
   * Which numbers are judged; all by default. The build judges them with their tags, in its infer
   * stage. A file that the build has seen is spared what was an `ambiguous-value` there.
   */
  numbers?: "none" | "unambiguous" | "all";
}

function hasTypeTag({ comments = [] }: Node): boolean {
  return comments.some(({ text }) => /(?:^|\s)@(?:type|enum)\s/.test(text));
}

/** One warning at most for each value. No warning quotes the file, beyond the names of its keys. */
export function misreadWarnings(root: Node, options: MisreadOptions): Issue[] {
  const { file, interpolate, at = [], numbers = "all" } = options;
  const warnings: Issue[] = [];

  function misreadOf(node: ScalarNode, path: Path): Misread | undefined {
    const encrypted = typeof node.value === "string" && encryptedValue(node.value, path);
    if (encrypted) return encrypted;
    return node.misreads?.find((each) => (each.interpolate ?? interpolate) === interpolate);
  }

  function isJudgedAsNumber(node: ScalarNode, shape: Shape | undefined): boolean {
    // A key that the config lacks is left out, so its spelling does not matter.
    if (!shape) return !options.shape && numbers !== "none";
    return numbers === "all" || (numbers === "unambiguous" && !isAmbiguousNumber(node, shape));
  }

  function visit(node: Node, path: Path, shape: Shape | undefined, isTyped: boolean): void {
    if (node.kind !== "scalar") {
      for (const { step, node: template } of templatesOf(node))
        visit(template, [...path, step], childShape(shape, step), isTyped);
      for (const [step, child] of node.kind === "list" ? node.items.entries() : node.fields) {
        const isChildTyped = isTyped || (numbers !== "none" && hasTypeTag(child));
        visit(child, [...path, step], childShape(shape, step), isChildTyped);
      }
      return;
    }
    let misread = misreadOf(node, path);
    if (!isTyped && isJudgedAsNumber(node, shape)) misread ??= lostSpelling(node, path, shape);
    if (!misread) return;
    const key = formatPath(
      misread.name === undefined ? path : [...path.slice(0, -1), misread.name],
    );
    warnings.push(misreadWarning(misread, key, { ...placeOfNode(file, node), key }));
  }

  visit(root, at, options.shape, false);
  return warnings;
}

/** Call it before the layer's values are taken, since it may mask a key. */
export function warnOfMisreadsAtLoad(
  { name, file, root }: FileLayer,
  context: SourceContext,
  interpolate: boolean,
): void {
  const shape = context.shape();
  const wasBuilt = context.definition.environments.some(({ layers }) => layers.includes(name));
  const numbers = wasBuilt ? "unambiguous" : "all";
  const warnings = misreadWarnings(root, { file, interpolate, shape, numbers });
  for (const issue of warnings) context.warn(issue);
  if (warnings.length) maskRefusedKeys(root, shape);
}

/** `name` is the key or the variable that the message starts with. */
export function misreadWarning(misread: Misread, name: string, place: IssueDetails): Issue {
  const { code, problem, hint, subject } = misread;
  return warning(code, `${name} ${problem}`, { ...place, hint, ...(subject && { subject }) });
}

/**
 * Masks, in place, the value in a key such as `password:hunter2`, where a load would refuse that
 * key or leave it out. The issue that says so quotes the key.
 */
export function maskRefusedKeys(node: Node, shape: Shape | undefined): void {
  if (node.kind === "list")
    for (const item of node.items) maskRefusedKeys(item, childShape(shape, 0));
  if (node.kind !== "table") return;
  for (const [key, child] of [...node.fields]) {
    const below = childShape(shape, key);
    maskRefusedKeys(child, below);
    const name = child.kind === "scalar" ? child.misreads?.[0]?.name : undefined;
    const isTaken = below?.types.some((type) => type === "null" || type === "unknown");
    if (name === undefined || isTaken) continue;
    node.fields.delete(key);
    node.fields.set(`${name}:${MASK}`, child);
  }
}
