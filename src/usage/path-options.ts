import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { parsePath, type Path } from "../../runtime/core/internal.js";
import { inOwnSpelling } from "../../runtime/layers/find-key.js";
import { declarationOf, traceValue } from "./compiler.js";
import type { KeyTypes } from "./key-types.js";

// Paths that the app gives to confold without reading their keys. A rename must still change them.
//
//   vault({ at: "database" })
//   saveSnapshot(config, file, { exclude: ["database.host"] })
//   saveValue(definition, "server.port", 80)

/** An expression that holds such a path, or a list of them. */
export interface PathOption {
  value: ts.Expression;
  /** `at`, `exclude`, or `key` for the argument of `saveValue`. */
  name: string;
  /** The expression in which it is given to confold. */
  site: ts.Expression;
}

/** A place where the app spells a path. */
export interface PathLiteral {
  node: ts.Identifier | ts.StringLiteralLike;
  /** The whole path, from the root. */
  path: Path;
  /** How many leading steps the text leaves out: 1 in `sub("server").get("port")`. */
  baseLength: number;
}

export interface PathOptions {
  /** The literals that are safe to edit. */
  literals: PathLiteral[];
  /** One-word constants that have another use too, where they may mean something else. */
  sharedConstants: { node: ts.Node; path: Path }[];
  /** Paths that are computed at run time, and so may name any key below `key`. */
  computed: { node: ts.Node; key: RedactedKey }[];
}

/**
 * The table that the paths of `exclude` start from: that of the config or view in the call's first
 * argument. Undefined if that is another folder's config.
 */
function snapshotTable(types: KeyTypes, site: ts.Node): RedactedKey | undefined {
  const [config] = ts.findAncestor(site.parent, ts.isCallExpression)?.arguments ?? [];
  const values = config && types.valuesOf(types.typeOf(config));
  return values?.getProperties().length ? types.tableOf(values) : types.root;
}

/** Traces each option to the literals behind it. `expressions` are all those of the app. */
export function resolvePathOptions(
  types: KeyTypes,
  options: PathOption[],
  expressions: ts.Expression[],
): PathOptions {
  const { checker, root } = types;
  const optionValues = new Set<ts.Node>(options.map(({ value }) => value));
  const isInOption = (node: ts.Node): boolean =>
    !!ts.findAncestor(node, (ancestor) => optionValues.has(ancestor));
  const hasOtherUse = (constant: ts.Node): boolean =>
    ts.isVariableDeclaration(constant) &&
    expressions
      .filter(ts.isIdentifier)
      .some((name) => declarationOf(checker, name) === constant && !isInOption(name));

  const result: PathOptions = { literals: [], sharedConstants: [], computed: [] };
  for (const { value, name, site } of options) {
    const table = name === "exclude" ? snapshotTable(types, site) : root;
    if (!table) continue;
    const base = table.scope as Path;
    for (const node of traceValue(checker, value)) {
      if (!ts.isStringLiteralLike(node)) {
        if (!types.isKeyConstant(node)) result.computed.push({ node, key: table });
        continue;
      }
      const steps = parsePath(node.text) ?? [node.text];
      const path = inOwnSpelling(root.shape, [...base, ...steps]);
      // In `vault({ path: NAME, at: NAME })`, one word names both a secret in the store and a key.
      if (steps.length === 1 && hasOtherUse(node.parent))
        result.sharedConstants.push({ node, path });
      else result.literals.push({ node, path, baseLength: base.length });
    }
  }
  return result;
}
