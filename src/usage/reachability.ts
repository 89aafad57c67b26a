import { ts } from "ts-morph";
import { expectedType, isDeclaredByConfold, isObjectLike } from "./compiler.js";
import { escapes, outermostExpression } from "./escapes.js";
import type { KeyProperty, KeyTypes } from "./key-types.js";

/** How deep to look into a type. Generic types can nest without end. */
const MAX_DEPTH = 5;

function isInLiteral({ parent }: ts.Node): boolean {
  const isItem = ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent);
  return isItem || ts.isObjectLiteralElement(parent);
}

/**
 * Finds the keys that can be reached through a value that is not a table itself: a config, a `sub`
 * view, or anything that holds or returns one.
 *
 * A table counts as read wherever it is passed on. A config counts only where it loses its type,
 * or else any app that passes its config around would read every key:
 *
 *     start(config)  // function start(config: LoadedConfig): its reads are still followed
 *     start(config)  // function start(config: any): all keys are lost from view
 */
export class Reachability {
  private readonly types: KeyTypes;
  /** The results of `indirectKeys`. Each depth has its own cache, since depth limits a result. */
  private readonly caches = Array.from(
    { length: MAX_DEPTH },
    () => new Map<ts.Type, KeyProperty[]>(),
  );

  constructor(types: KeyTypes) {
    this.types = types;
  }

  /** The keys that a value of this type holds, or leads to. */
  reachableKeys(type: ts.Type): KeyProperty[] {
    return [...this.types.heldWithItems(type), ...this.indirectKeys(type)];
  }

  /** The keys that an expression leads to, and that the type at its destination does not. */
  keysLostAt(node: ts.Expression, type: ts.Type): KeyProperty[] {
    const members = this.indirectKeys(type);
    const value = outermostExpression(node);
    // In `start({ config })`, it is the literal as a whole that is judged.
    if (!members.length || isInLiteral(value) || !escapes(this.types.checker, node)) return [];
    const destination = this.destinationType(value);
    return destination ? this.unreachableFrom(destination, members) : [];
  }

  /**
   * The keys that a callback is given in a parameter whose type hides them, as in
   * `live.subscribe("db", (db: unknown) => …)`.
   */
  keysLostInCallback(callback: ts.Expression, type: ts.Type): KeyProperty[] {
    const { checker } = this.types;
    const parameters = type.getCallSignatures()[0]?.parameters ?? [];
    if (!parameters.length) return [];
    const expected = this.types.alternatives(checker.getContextualType(callback));
    const lost: KeyProperty[] = [];
    for (const signature of expected.flatMap((candidate) => candidate.getCallSignatures())) {
      for (const [index, parameter] of parameters.entries()) {
        const argument = signature.parameters[index];
        const given = argument ? this.reachableKeys(checker.getTypeOfSymbol(argument)) : [];
        if (!given.length || isDeclaredByConfold(parameter.valueDeclaration)) continue;
        lost.push(...this.unreachableFrom(checker.getTypeOfSymbol(parameter), given));
      }
    }
    return lost;
  }

  private unreachableFrom(type: ts.Type, members: KeyProperty[]): KeyProperty[] {
    const reachable = new Set(this.reachableKeys(type));
    return members.filter((member) => !reachable.has(member));
  }

  /** The type that a value has from here on. Undefined if it keeps its own, or confold takes it. */
  private destinationType(value: ts.Expression): ts.Type | undefined {
    const { checker, generated } = this.types;
    const { parent } = value;
    const expected = checker.getContextualType(value);
    if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
      if (parent.expression === value) return undefined;
      const callee = checker.getResolvedSignature(parent)?.declaration;
      if (isDeclaredByConfold(callee) || (callee && generated.has(callee.getSourceFile())))
        return undefined;
      // `register<T>(value: T)` takes anything, so only what it returns can be followed.
      const declared = expectedType(checker, value);
      const isGeneric =
        declared?.isTypeParameter() && declared.symbol.declarations?.[0]?.parent === callee;
      if (isGeneric && !declared.getConstraint()?.getProperties().length)
        return this.types.typeOf(parent);
      return expected ?? checker.getAnyType();
    }
    if (ts.isBinaryExpression(parent) && parent.left === value) return undefined;
    // What `module.exports = …` or `export = …` offers may be read in any way.
    const isExported = ts.isBinaryExpression(parent)
      ? /^(module\.)?exports\b/.test(parent.left.getText())
      : ts.isExportAssignment(parent);
    return isExported ? checker.getAnyType() : expected;
  }

  /** The keys that a value of this type leads to, other than by being a table. */
  private indirectKeys(type: ts.Type, depth = 0): KeyProperty[] {
    const cache = this.caches[depth];
    if (!cache) return [];
    let members = cache.get(type);
    if (!members) {
      const objects = this.types.alternatives(type).filter(isObjectLike);
      members = [...new Set(objects.flatMap((object) => this.keysInObject(object, depth + 1)))];
      cache.set(type, members);
    }
    return members;
  }

  /** Looks into one object type: its type arguments, its results and its properties. */
  private keysInObject(type: ts.Type, depth: number): KeyProperty[] {
    const { types } = this;
    const { checker } = types;
    const values = types.valuesOf(type);
    if (values) return types.heldWithItems(values);
    // As in `Promise<LoadedConfig>` and `() => LoadedConfig`.
    const isGeneric = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const typeArguments = isGeneric ? checker.getTypeArguments(type as ts.TypeReference) : [];
    const results = type.getCallSignatures().map((signature) => signature.getReturnType());
    const members = [...typeArguments, ...results].flatMap((part) =>
      this.indirectKeys(part, depth),
    );
    // Of the properties, only those count that the app declares and that other code can see.
    for (const symbol of type.getProperties()) {
      const declaration = symbol.declarations?.[0];
      if (!declaration || !types.sources.has(declaration.getSourceFile())) continue;
      if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private) continue;
      const propertyType = checker.getTypeOfSymbol(symbol);
      // A table in a class field or an exported variable has not escaped yet. In any other
      // property it has, and was counted as read where it was put there.
      if (ts.isPropertyDeclaration(declaration) || ts.isVariableDeclaration(declaration))
        members.push(...types.held(propertyType));
      members.push(...this.indirectKeys(propertyType, depth));
    }
    return members;
  }
}
