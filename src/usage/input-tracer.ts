import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { isDeclaredByConfold, isLiteralProperty, isObjectLike } from "./compiler.js";
import { escapes, outermostExpression } from "./escapes.js";
import type { KeyProperty, KeyTypes } from "./key-types.js";
import type { PathOption } from "./path-options.js";

/** How deep to look into a type. Types may be recursive. */
const MAX_DEPTH = 12;

/**
 * Whether a value may have properties that its type does not show: an `any`, an `object`, a
 * `Record<string, …>`, or a `{}` from elsewhere in a JavaScript file, which may be filled later.
 */
function mayHideProperties(type: ts.Type, site: ts.Node): boolean {
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.NonPrimitive)) return true;
  if (type.getStringIndexType()) return true;
  const declaration = type.getSymbol()?.declarations?.[0];
  if (!declaration || !(declaration.flags & ts.NodeFlags.JavaScriptFile)) return false;
  const isEmpty = !type.getProperties().length && !type.getCallSignatures().length;
  return isEmpty && !ts.findAncestor(declaration, (ancestor) => ancestor === site);
}

/** Whether a property is one of confold's options that hold paths. */
function isPathOption({ name, declarations }: ts.Symbol): boolean {
  return (name === "at" || name === "exclude") && isDeclaredByConfold(declarations?.[0]);
}

/**
 * Traces the overrides and options that the app gives to confold back to where they are written.
 * An object that is built apart from the call has a type of its own, so the compiler does not tie
 * its properties to keys:
 *
 *     const overrides = { server: { port: 80 } };
 *     load({ overrides });
 *
 * Matching the given type against the expected one shows that this `port` sets `server.port`. Such
 * a property is called a setter, and the expression that is given to confold is the site.
 */
export class InputTracer {
  /** Each setter's declaration, with its key. */
  readonly setters = new Map<ts.Node, KeyProperty>();
  readonly pathOptions: PathOption[] = [];
  /** Where `key` may be set by a property that is not safe to rename, such as an interface's. */
  readonly unsafeSetters: { node: ts.Node; key: RedactedKey }[] = [];
  /** Where any key below `key` may be named, as by a value of type `any`. */
  readonly opaqueInputs: { node: ts.Node; key: RedactedKey }[] = [];
  /** For the symbol of each object literal that sets keys, the types that confold takes it as. */
  private readonly expectedTypes = new Map<ts.Symbol | undefined, ts.Type[]>();
  private readonly types: KeyTypes;

  constructor(types: KeyTypes) {
    this.types = types;
  }

  /** Records what an expression sets, if the type that is expected of it has keys or paths. */
  trace(site: ts.Expression, type: ts.Type): void {
    if (type.isLiteral()) return;
    const expected = this.types.checker.getContextualType(site);
    if (expected) this.matchTypes(site, type, expected, 0);
  }

  /** The key behind another use of a setter's name, such as `overrides.server.port = 81`. */
  keyOfSetterUse(
    owner: ts.Type,
    name: ts.Identifier | ts.StringLiteralLike,
  ): KeyProperty | undefined {
    const type = owner.getNonNullableType();
    const declaration = type.getProperty(name.text)?.declarations?.[0];
    if (declaration) return declaration === name.parent ? undefined : this.setters.get(declaration);
    if (ts.isObjectLiteralElement(name.parent)) return undefined;
    // JavaScript may add a property that the literal does not have.
    const expected = this.expectedTypes.get(type.getSymbol()) ?? [];
    return expected.map((table) => this.types.property(table, name.text)).find(Boolean);
  }

  /**
   * The keys that an object sets, if it escapes here to code that does not take it as overrides.
   * That code may rely on the old name: `connect(db)`, after `config.with({ db })`.
   */
  settersEscapingAt(node: ts.Expression): KeyProperty[] {
    const { types } = this;
    const { checker } = types;
    const members = this.keysSetBy(types.typeOf(node));
    const { parent } = outermostExpression(node);
    // In `connect({ db })`, it is the literal as a whole that is judged.
    if (!members.length || ts.isObjectLiteralElement(parent) || !escapes(checker, node)) return [];
    if (ts.isAsExpression(parent) && ts.isConstTypeReference(parent.type)) return [];
    const signature = ts.isCallExpression(parent)
      ? checker.getResolvedSignature(parent)
      : undefined;
    if (isDeclaredByConfold(signature?.declaration)) return [];
    const expected = checker.getContextualType(node);
    return expected && !this.tableSetBy(types.alternatives(expected)) ? members : [];
  }

  /** The keys of the setters in an object, at any depth. */
  private keysSetBy(type: ts.Type, depth = 0): KeyProperty[] {
    if (depth > MAX_DEPTH || !(type.flags & ts.TypeFlags.Object)) return [];
    return type.getProperties().flatMap((symbol) => {
      const declaration = symbol.declarations?.find(isLiteralProperty);
      if (!declaration) return [];
      const member = this.setters.get(declaration);
      const below = this.keysSetBy(this.types.checker.getTypeOfSymbol(symbol), depth + 1);
      return member ? [member, ...below] : below;
    });
  }

  /** Walks the given type and the expected one side by side. */
  private matchTypes(site: ts.Expression, given: ts.Type, expected: ts.Type, depth: number): void {
    if (given === expected || depth > MAX_DEPTH) return;
    const { types } = this;
    const targets = types.alternatives(expected).filter(isObjectLike);
    if (!targets.length) return;
    for (const type of types.alternatives(given)) {
      if (targets.includes(type)) continue;
      const isLiteral = type.getSymbol()?.declarations?.some(ts.isObjectLiteralExpression);
      if (isLiteral && this.tableSetBy(targets)) this.expectedTypes.set(type.getSymbol(), targets);
      const opaqueTable = mayHideProperties(type, site) && this.tableSetBy(targets);
      if (opaqueTable) this.opaqueInputs.push({ node: site, key: opaqueTable });
      if (!isObjectLike(type)) continue;

      const item = types.checker.isArrayLikeType(type) && type.getNumberIndexType();
      if (item) {
        for (const expectedItem of targets.map((list) => list.getNumberIndexType()))
          if (expectedItem) this.matchTypes(site, item, expectedItem, depth + 1);
      } else {
        for (const symbol of type.getProperties()) this.matchProperty(site, symbol, targets, depth);
      }
    }
  }

  /** Matches one property of a given object with its namesakes in the expected types, `targets`. */
  private matchProperty(
    site: ts.Expression,
    symbol: ts.Symbol,
    targets: ts.Type[],
    depth: number,
  ): void {
    const { types } = this;
    const { checker } = types;
    // The compiler has tied this property to its key already.
    if (types.memberOf(symbol)) return;
    const { name } = symbol;
    const namesakes = targets.map((type) => type.getProperty(name)).filter((found) => !!found);
    const member = types.memberNamed(targets, name);
    // Only a plainly named property of one of the app's object literals can be renamed.
    const editable = (symbol.declarations ?? [])
      .filter(isLiteralProperty)
      .filter((node) => types.sources.has(node.getSourceFile()))
      .filter((node) => !ts.isComputedPropertyName(node.name));
    if (member) {
      for (const node of editable) this.setters.set(node, member);
      if (!editable.length) this.unsafeSetters.push({ node: site, key: member.key });
    } else if (namesakes.some(isPathOption)) {
      for (const node of editable) {
        const value = ts.isPropertyAssignment(node) ? node.initializer : node.name;
        this.pathOptions.push({ value, name, site });
      }
      if (!editable.length && !isPathOption(symbol))
        this.opaqueInputs.push({ node: site, key: types.root });
    }

    // A value that is written at the site is an expression too, and gets its own call of `trace`.
    const isInline = editable.length > 0 && editable.every(({ parent }) => parent === site);
    const mayHoldSetters = !!member || editable.length > 0 || name === "overrides";
    if (isInline || !mayHoldSetters) return;
    // With no namesake, the property may be an entry of a map.
    const expectedTypes = namesakes.length
      ? namesakes.map((namesake) => checker.getTypeOfSymbol(namesake))
      : targets.map((type) => type.getStringIndexType());
    for (const expected of expectedTypes)
      if (expected) this.matchTypes(site, checker.getTypeOfSymbol(symbol), expected, depth + 1);
  }

  /** The table whose keys a value of one of these types sets, itself or in its `overrides`. */
  private tableSetBy(candidates: readonly ts.Type[]): RedactedKey | undefined {
    const { types } = this;
    const withOverrides = candidates.flatMap((type) => {
      const overrides = type.getProperty("overrides");
      return [type, ...types.alternatives(overrides && types.checker.getTypeOfSymbol(overrides))];
    });
    // Any one property tells which table a type is.
    const members = withOverrides.map((type) => types.memberOf(type.getProperties()[0]));
    return members.find((member) => member?.table && !member.isConstant)?.table;
  }
}
