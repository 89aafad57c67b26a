import { ts } from "ts-morph";
import { formatScope, keyAt } from "../../generator/keys/key.js";
import { parsePath, startsWith, warning, type Issue } from "../../runtime/core/internal.js";
import { placeOfCode } from "../usage/project.js";
import type { Survey } from "../usage/survey.js";
import type { Renaming } from "./renaming.js";

function isInOnChange(node: ts.Node): boolean {
  const isNamed = (each: ts.Node): boolean =>
    (each as ts.NamedDeclaration).name?.getText() === "onChange";
  return !!ts.findAncestor(node, isNamed);
}

/** A lone word is too common to point out, except where `onChange` looks for it among the changed paths. */
function spellsPath(renaming: Renaming, node: ts.LiteralLikeNode): boolean {
  const isPrefix = node.text.endsWith(".");
  const path = parsePath(isPrefix ? node.text.slice(0, -1) : node.text);
  if (!path || !renaming.covers(path) || !keyAt(renaming.model.root, path)) return false;
  return path.length > 1 || isPrefix || isInOnChange(node);
}

/** Warnings of places that may name the key, and that the rename leaves as they are. */
export function unfollowedUses(renaming: Renaming, survey: Survey): Issue[] {
  const key = formatScope(renaming.from);
  const warn = (node: ts.Node, message: string, hint: string): Issue =>
    warning("unsafe-rename", message, { ...placeOfCode(node), hint });
  const followed = new Set<ts.Node>([...survey.names, ...survey.paths].map(({ node }) => node));
  const change = `If it means the key, change it to ${formatScope(renaming.to)}.`;
  return [
    ...survey.texts
      .filter((node) => !followed.has(node) && spellsPath(renaming, node))
      .map((node) => warn(node, `This text spells ${key}, and is left as it is.`, change)),
    ...survey.options.shared
      .filter(({ path }) => renaming.covers(path))
      .map(({ node }) =>
        warn(node, `This constant names ${key}, but has other uses and is left as it is.`, change),
      ),
    ...[
      ...survey.inputs.declared.filter(({ key: { scope } }) => renaming.covers(scope)),
      ...[...survey.inputs.opaque, ...survey.options.computed].filter(
        ({ key: table }) => table !== renaming.key && startsWith(renaming.from, table.scope),
      ),
    ].map(({ node }) =>
      warn(
        node,
        "This may name keys in a way that cannot be followed.",
        `Check by hand that it does not name ${key}.`,
      ),
    ),
    ...survey.sharedSetters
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
