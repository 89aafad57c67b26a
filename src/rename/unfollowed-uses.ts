import { ts } from "ts-morph";
import { formatScope, keyAt } from "../../generator/keys/key.js";
import { parsePath, startsWith, warning, type Issue } from "../../runtime/core/internal.js";
import { placeOfCode } from "../usage/app.js";
import type { KeyReferences } from "../usage/key-references.js";
import type { Renaming } from "./renaming.js";

function isInOnChange(node: ts.Node): boolean {
  const isNamed = (each: ts.Node): boolean =>
    (each as ts.NamedDeclaration).name?.getText() === "onChange";
  return !!ts.findAncestor(node, isNamed);
}

/**
 * Whether a string looks like the key's path. A single word is too common to report, except in
 * `onChange`, which is given the changed paths.
 */
function spellsPath(renaming: Renaming, node: ts.LiteralLikeNode): boolean {
  const isPrefix = node.text.endsWith(".");
  const path = parsePath(isPrefix ? node.text.slice(0, -1) : node.text);
  if (!path || !renaming.covers(path) || !keyAt(renaming.model.root, path)) return false;
  return path.length > 1 || isPrefix || isInOnChange(node);
}

/** Warnings of places that may name the key, and that the rename leaves as they are. */
export function unfollowedUses(renaming: Renaming, references: KeyReferences): Issue[] {
  const key = formatScope(renaming.from);
  const warn = (node: ts.Node, message: string, hint: string): Issue =>
    warning("unsafe-rename", message, { ...placeOfCode(node), hint });
  const followed = new Set<ts.Node>(
    [...references.names, ...references.paths].map(({ node }) => node),
  );
  const change = `If it means the key, change it to ${formatScope(renaming.to)}.`;
  const { inputs, pathOptions } = references;
  const unsafeSetters = inputs.unsafeSetters.filter((each) => renaming.covers(each.key.scope));
  // An input whose keys are unknown matters if it is for a table above the key.
  const unknownInputs = [...inputs.opaqueInputs, ...pathOptions.computed].filter(
    ({ key: table }) => table !== renaming.key && startsWith(renaming.from, table.scope),
  );
  return [
    ...references.strings
      .filter((node) => !followed.has(node) && spellsPath(renaming, node))
      .map((node) => warn(node, `This text spells ${key}, and is left as it is.`, change)),
    ...pathOptions.sharedConstants
      .filter(({ path }) => renaming.covers(path))
      .map(({ node }) =>
        warn(node, `This constant names ${key}, but has other uses and is left as it is.`, change),
      ),
    ...[...unsafeSetters, ...unknownInputs].map(({ node }) =>
      warn(
        node,
        "This may name keys in a way that cannot be followed.",
        `Check by hand that it does not name ${key}.`,
      ),
    ),
    ...references.escapingSetters
      .filter(({ members }) => members.some(({ key: other }) => other === renaming.key))
      .map(({ node }) =>
        warn(
          node,
          `This object sets ${key} and is changed, but is passed to other code too.`,
          `Check that nothing there looks for ${renaming.oldName}.`,
        ),
      ),
  ];
}
