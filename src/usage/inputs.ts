import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { escapes, outermost } from "./escapes.js";
import type { KeyTypes, Member } from "./key-types.js";
import { isConfolds } from "./library.js";

type Property = ts.PropertyAssignment | ts.ShorthandPropertyAssignment;

export interface PathOption {
  value: ts.Expression;
  name: string;
  /** Where it is given to confold. */
  site: ts.Expression;
}

/** Recursive types end here. */
const MAX_DEPTH = 12;

function isProperty(node: ts.Node): node is Property {
  return ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
}

/** An empty object from elsewhere, which JavaScript may fill in ways that its type does not show. */
function isUnfilled(type: ts.Type, site: ts.Node): boolean {
  const declaration = type.getSymbol()?.declarations?.[0];
  if (!declaration || !(declaration.flags & ts.NodeFlags.JavaScriptFile)) return false;
  const isEmpty = !type.getProperties().length && !type.getCallSignatures().length;
  return isEmpty && !ts.findAncestor(declaration, (each) => each === site);
}

/** The options of confold that hold paths. */
function isPathOption({ name, declarations }: ts.Symbol): boolean {
  return (name === "at" || name === "exclude") && isConfolds(declarations?.[0]);
}

/**
 * Follows what the app gives to confold back to where it is written. An object that is built apart from the call,
 * such as overrides in a constant, has a type of its own, whose properties the compiler does not tie to the keys.
 */
export class Inputs {
  /** The properties of such objects that set a key. */
  readonly setters = new Map<ts.Node, Member>();
  readonly pathOptions: PathOption[] = [];
  /** Where `key` may be set by a property that is not safe to rename, such as an interface's. */
  readonly declared: { node: ts.Node; key: RedactedKey }[] = [];
  /** Where any key below `key` may be named, as by a value of type `any`. */
  readonly opaque: { node: ts.Node; key: RedactedKey }[] = [];
  /** What each object literal is given as. */
  private readonly roles = new Map<ts.Symbol | undefined, ts.Type[]>();
  private readonly types: KeyTypes;
  private readonly sources: ReadonlySet<ts.SourceFile>;

  constructor(types: KeyTypes, sources: ReadonlySet<ts.SourceFile>) {
    this.types = types;
    this.sources = sources;
  }

  follow(site: ts.Expression, type: ts.Type): void {
    if (type.isLiteral()) return;
    const expected = this.types.checker.getContextualType(site);
    if (expected) this.pair(site, type, expected, 0);
  }

  /** The key that `name` stands for on such an object, away from the literal. */
  setThrough(owner: ts.Type, name: ts.Identifier | ts.StringLiteralLike): Member | undefined {
    const type = owner.getNonNullableType();
    const declaration = type.getProperty(name.text)?.declarations?.[0];
    if (declaration) return declaration === name.parent ? undefined : this.setters.get(declaration);
    // JavaScript may add a property later.
    if (ts.isObjectLiteralElement(name.parent)) return undefined;
    return this.roles
      .get(type.getSymbol())
      ?.map((role) => this.types.property(role, name.text))
      .find(Boolean);
  }

  /** The keys that an object sets, if it goes here to code that does not take it for that. */
  sharedAt(node: ts.Expression): Member[] {
    const { checker } = this.types;
    const members = this.setBy(checker.getTypeAtLocation(node));
    const { parent } = outermost(node);
    // A literal is judged as a whole.
    if (!members.length || ts.isObjectLiteralElement(parent) || !escapes(checker, node)) return [];
    if (ts.isAsExpression(parent) && ts.isConstTypeReference(parent.type)) return [];
    if (
      ts.isCallExpression(parent) &&
      isConfolds(checker.getResolvedSignature(parent)?.declaration)
    )
      return [];
    const expected = checker.getContextualType(node);
    if (!expected) return [];
    return this.types.alternatives(expected).some((each) => this.tableSetBy(each)) ? [] : members;
  }

  /** The keys that an object sets, at any depth. */
  private setBy(type: ts.Type, depth = 0): Member[] {
    if (depth > MAX_DEPTH || !(type.flags & ts.TypeFlags.Object)) return [];
    return type.getProperties().flatMap((symbol) => {
      const declaration = symbol.declarations?.find(isProperty);
      if (!declaration) return [];
      const below = this.setBy(this.types.checker.getTypeOfSymbol(symbol), depth + 1);
      return [this.setters.get(declaration) ?? [], below].flat();
    });
  }

  private pair(site: ts.Expression, given: ts.Type, expected: ts.Type, depth: number): void {
    if (given === expected || depth > MAX_DEPTH) return;
    const wanted = this.types
      .alternatives(expected)
      .filter(({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
    if (!wanted.length) return;
    const { checker } = this.types;
    for (const type of this.types.alternatives(given)) {
      if (wanted.includes(type)) continue;
      const isOpen = type.flags & (ts.TypeFlags.Any | ts.TypeFlags.NonPrimitive);
      const literal = type.getSymbol()?.declarations?.find(ts.isObjectLiteralExpression);
      if (literal && wanted.some((each) => this.tableSetBy(each)))
        this.roles.set(type.getSymbol(), wanted);
      if (isOpen || isUnfilled(type, site) || type.getStringIndexType()) {
        const key = wanted.map((each) => this.tableSetBy(each)).find(Boolean);
        if (key) this.opaque.push({ node: site, key });
      }
      if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) continue;
      const item = checker.isArrayLikeType(type) && type.getNumberIndexType();
      if (item) {
        for (const each of wanted.flatMap((list) => list.getNumberIndexType() ?? []))
          this.pair(site, item, each, depth + 1);
      } else for (const symbol of type.getProperties()) this.property(site, symbol, wanted, depth);
    }
  }

  private property(site: ts.Expression, symbol: ts.Symbol, wanted: ts.Type[], depth: number): void {
    const { types } = this;
    const { checker } = types;
    if (types.memberOf(symbol)) return;
    const targets = wanted.flatMap((type) => type.getProperty(symbol.name) ?? []);
    const members = targets.flatMap((target) => types.memberOf(target) ?? []);
    const member = members.find(({ table }) => table) ?? members[0];
    const written = (symbol.declarations ?? [])
      .filter(isProperty)
      .filter((each) => this.sources.has(each.getSourceFile()))
      .filter(({ name }) => !ts.isComputedPropertyName(name));
    if (member) {
      for (const each of written) this.setters.set(each, member);
      if (!written.length) this.declared.push({ node: site, key: member.key });
    } else if (targets.some(isPathOption)) {
      for (const each of written) {
        const value = ts.isPropertyAssignment(each) ? each.initializer : each.name;
        this.pathOptions.push({ value, name: symbol.name, site });
      }
      if (!written.length && !isPathOption(symbol))
        this.opaque.push({ node: site, key: types.root });
    }
    // What is written in the call itself is met by the walk.
    const isInline = written.length && written.every(({ parent }) => parent === site);
    if (isInline || (!member && !written.length && symbol.name !== "overrides")) return;
    const inner = targets.length
      ? targets.map((target) => checker.getTypeOfSymbol(target))
      : wanted.flatMap((type) => type.getStringIndexType() ?? []);
    for (const each of inner) this.pair(site, checker.getTypeOfSymbol(symbol), each, depth + 1);
  }

  /** The table whose keys a value of this type sets, itself or in its `overrides`. */
  private tableSetBy(type: ts.Type): RedactedKey | undefined {
    const { types } = this;
    const overrides = type.getProperty("overrides");
    const inner = overrides ? types.alternatives(types.checker.getTypeOfSymbol(overrides)) : [];
    return [type, ...inner]
      .map((each) => types.memberOf(each.getProperties()[0]))
      .find((member) => member?.table && !member.isConstant)?.table;
  }
}
