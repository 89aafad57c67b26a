import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { parsePath, type Path } from "../../runtime/core/internal.js";
import { inOwnSpelling } from "../../runtime/layers/find-key.js";
import { declarationOf, originsOf } from "./calls.js";
import type { PathOption } from "./inputs.js";
import type { KeyTypes } from "./key-types.js";

/** Paths that confold is given without reading them: `at`, `exclude` and the key of `saveValue`. */
export class PathOptions {
  /** `path` is whole, and its first `skipped` steps are those of a `sub`. */
  readonly spelled: { node: ts.StringLiteralLike; path: Path; skipped: number }[] = [];
  /** Constants that may mean something else in another place. */
  readonly shared: { node: ts.Node; path: Path }[] = [];
  /** Computed paths, which may name any key below `key`. */
  readonly computed: { node: ts.Node; key: RedactedKey }[] = [];
  private readonly types: KeyTypes;

  /** `values` are all the expressions of the app. */
  constructor(types: KeyTypes, options: PathOption[], values: ts.Expression[]) {
    this.types = types;
    const { checker, root } = types;
    const given = new Set<ts.Node>(options.map(({ value }) => value));
    const hasOtherUse = (constant: ts.Node): boolean =>
      ts.isVariableDeclaration(constant) &&
      values.some(
        (node) =>
          ts.isIdentifier(node) &&
          declarationOf(checker, node) === constant &&
          !ts.findAncestor(node, (each) => given.has(each)),
      );
    for (const { value, name, site } of options) {
      const table = name === "exclude" ? this.recordedTable(site) : root;
      if (!table) continue;
      const base = table.scope as Path;
      for (const node of originsOf(checker, value)) {
        if (ts.isStringLiteralLike(node)) {
          const steps = parsePath(node.text) ?? [node.text];
          const path = inOwnSpelling(root.shape, [...base, ...steps]);
          // One word may name a key in one place, and a secret in a store in the next.
          if (steps.length === 1 && hasOtherUse(node.parent)) this.shared.push({ node, path });
          else this.spelled.push({ node, path, skipped: base.length });
        } else if (!types.memberOf(checker.getSymbolAtLocation(node))?.isConstant)
          this.computed.push({ node, key: table });
      }
    }
  }

  /** The table of the config or view that is saved; undefined if it is another folder's. */
  private recordedTable(site: ts.Node): RedactedKey | undefined {
    const { types } = this;
    const [first] = ts.findAncestor(site.parent, ts.isCallExpression)?.arguments ?? [];
    const values = first && types.valuesOf(types.checker.getTypeAtLocation(first));
    return values?.getProperties().length ? types.held(values)[0]?.table : types.root;
  }
}
