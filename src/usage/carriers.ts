import { ts } from "ts-morph";
import { expectedType } from "./calls.js";
import { escapes, outermost } from "./escapes.js";
import type { KeyTypes, Member } from "./key-types.js";
import { isConfolds } from "./library.js";

/** Generic types can nest without end. */
const MAX_DEPTH = 5;

function isInLiteral({ parent }: ts.Node): boolean {
  const holder = ts.isObjectLiteralElement(parent) || ts.isSpreadElement(parent);
  return holder || ts.isArrayLiteralExpression(parent);
}

/**
 * Follows values that give access to keys without being a table: a config, a `sub` view, and what holds or returns one.
 * Unlike a table, one counts as read only where it loses its type, or any app that passes its config around would read every key.
 */
export class Carriers {
  private readonly types: KeyTypes;
  private readonly checker: ts.TypeChecker;
  private readonly sources: ReadonlySet<ts.SourceFile>;
  private readonly byDepth = Array.from({ length: MAX_DEPTH }, () => new Map<ts.Type, Member[]>());

  constructor(types: KeyTypes, sources: ReadonlySet<ts.SourceFile>) {
    this.types = types;
    this.checker = types.checker;
    this.sources = sources;
  }

  /** The keys that a value of this type holds, or gives access to. */
  reachable(type: ts.Type): Member[] {
    return [...this.types.heldWithin(type), ...this.carried(type)];
  }

  /** The keys whose reads can no longer be seen once the value has gone where it goes. */
  lostAt(node: ts.Expression, type: ts.Type): Member[] {
    const carried = this.carried(type);
    const value = outermost(node);
    // A literal is judged as a whole.
    if (!carried.length || isInLiteral(value) || !escapes(this.checker, node)) return [];
    const destination = this.destination(value);
    if (!destination) return [];
    const kept = new Set(this.reachable(destination));
    return carried.filter((member) => !kept.has(member));
  }

  /** The keys that a callback is given in a parameter that does not have their type. */
  lostIn(callback: ts.Expression, type: ts.Type): Member[] {
    const { checker, types } = this;
    const own = type.getCallSignatures()[0]?.parameters ?? [];
    const expected = own.length ? checker.getContextualType(callback) : undefined;
    return (expected ? types.alternatives(expected) : [])
      .flatMap((each) => each.getCallSignatures())
      .flatMap(({ parameters }) =>
        own.flatMap((parameter, index) => {
          const offered = parameters[index];
          const given = offered ? this.reachable(checker.getTypeOfSymbol(offered)) : [];
          if (!given.length || isConfolds(parameter.valueDeclaration)) return [];
          const kept = new Set(this.reachable(checker.getTypeOfSymbol(parameter)));
          return given.filter((member) => !kept.has(member));
        }),
      );
  }

  /** The type that the value has from here on; undefined if it keeps its own, or confold takes it. */
  private destination(value: ts.Expression): ts.Type | undefined {
    const { checker } = this;
    const { parent } = value;
    const expected = checker.getContextualType(value);
    if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
      if (parent.expression === value) return undefined;
      const declaration = checker.getResolvedSignature(parent)?.declaration;
      if (isConfolds(declaration) || declaration?.getSourceFile() === this.types.generated)
        return undefined;
      // `register<T>(value: T)` takes anything, so only what it gives back can be followed.
      const declared = expectedType(checker, value);
      const isOpen =
        declared?.isTypeParameter() && declared.symbol.declarations?.[0]?.parent === declaration;
      if (isOpen && !declared.getConstraint()?.getProperties().length)
        return checker.getTypeAtLocation(parent);
      return expected ?? checker.getAnyType();
    }
    if (ts.isBinaryExpression(parent) && parent.left === value) return undefined;
    const isExport = ts.isBinaryExpression(parent)
      ? /^(module\.)?exports\b/.test(parent.left.getText())
      : ts.isExportAssignment(parent);
    return isExport ? checker.getAnyType() : expected;
  }

  private carried(type: ts.Type, depth = 0): Member[] {
    const known = this.byDepth[depth];
    if (!known) return [];
    const members = known.get(type) ?? [
      ...new Set(this.types.alternatives(type).flatMap((each) => this.inside(each, depth + 1))),
    ];
    known.set(type, members);
    return members;
  }

  private inside(type: ts.Type, depth: number): Member[] {
    const { checker, types } = this;
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
    const values = types.valuesOf(type);
    if (values) return types.heldWithin(values);
    const isGeneric = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const parts = [
      ...(isGeneric ? checker.getTypeArguments(type as ts.TypeReference) : []),
      ...type.getCallSignatures().map((signature) => signature.getReturnType()),
    ];
    const properties = type.getProperties().flatMap((symbol) => {
      const declaration = symbol.declarations?.[0];
      const isOwn = declaration && this.sources.has(declaration.getSourceFile());
      if (!isOwn || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private) return [];
      const held = checker.getTypeOfSymbol(symbol);
      // A table that is put anywhere else has counted as read there.
      const isStored =
        ts.isPropertyDeclaration(declaration) || ts.isVariableDeclaration(declaration);
      return [...(isStored ? types.held(held) : []), ...this.carried(held, depth)];
    });
    return [...parts.flatMap((each) => this.carried(each, depth)), ...properties];
  }
}
