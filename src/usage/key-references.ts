import { ts } from "ts-morph";
import { keyAt } from "../../generator/keys/key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { createAliases, parsePath, type Path } from "../../runtime/core/internal.js";
import { inOwnSpelling } from "../../runtime/layers/find-key.js";
import type { App } from "./app.js";
import { pathFunctionOf, savedPathOf } from "./calls.js";
import {
  expectedType,
  isLiteralProperty,
  isSpecifier,
  literalsOf,
  resolveAlias,
  unionMembers,
  type LiteralProperty,
} from "./compiler.js";
import { escapes, isAllocation, isValueReference } from "./escapes.js";
import { InputTracer } from "./input-tracer.js";
import { KeyTypes, type KeyProperty } from "./key-types.js";
import { findLookalikes } from "./lookalikes.js";
import { resolvePathOptions, type PathLiteral, type PathOptions } from "./path-options.js";
import { Reachability } from "./reachability.js";
import { unimportedExports } from "./unimported-exports.js";

type Name = ts.Identifier | ts.StringLiteralLike;

/** The path functions whose argument the compiler checks. The others take any string. */
const TYPED_FUNCTIONS = ["get", "copy", "sub", "as", "subscribe"];

/**
 * If a name is used as the name of a property: the type that it is looked up in, and whether the
 * property's value is read there.
 */
function propertyUseOf(
  types: KeyTypes,
  node: Name,
): { owner: ts.Type | undefined; isRead: boolean } | undefined {
  const { parent } = node;
  // server.port
  if (ts.isPropertyAccessExpression(parent) && parent.name === node)
    return { owner: types.typeOf(parent.expression), isRead: true };
  // const { port } = server, but not const { ...port } = server
  if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node)
    return parent.dotDotDotToken ? undefined : { owner: types.typeOf(parent.parent), isRead: true };
  // import { server } from "./config.gen.js", or the same with export, for a plain output
  if (isSpecifier(parent) && (parent.propertyName ?? parent.name) === node) {
    const { moduleSpecifier } = ts.isImportSpecifier(parent)
      ? parent.parent.parent.parent
      : parent.parent.parent;
    const module = moduleSpecifier && types.checker.getSymbolAtLocation(moduleSpecifier);
    const isOutput = module?.valueDeclaration && types.generated.has(module.valueDeclaration);
    return isOutput ? { owner: types.checker.getTypeOfSymbol(module), isRead: true } : undefined;
  }
  // "port" in server
  const isIn =
    ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  if (isIn && !ts.isIdentifier(node)) return { owner: types.typeOf(parent.right), isRead: true };
  // { port: 80 }
  if (isLiteralProperty(parent) && parent.name === node)
    return { owner: types.checker.getContextualType(parent.parent), isRead: false };
  const owner = ownerInType(node);
  return owner && { owner: types.typeOf(owner), isRead: false };
}

/** If a name picks a property within a type: the node that it is picked from. */
function ownerInType(node: Name): ts.Node | undefined {
  const { parent } = node;
  // typeof server.port
  if (ts.isQualifiedName(parent) && parent.right === node) return parent.left;
  if (!ts.isLiteralTypeNode(parent)) return undefined;
  const outer = ts.isUnionTypeNode(parent.parent) ? parent.parent.parent : parent.parent;
  // ServerConfig["port"]
  if (ts.isIndexedAccessTypeNode(outer)) return outer.objectType;
  // Pick<ServerConfig, "port" | "host">
  const isPick = ts.isTypeReferenceNode(outer) && /^(Pick|Omit)$/.test(outer.typeName.getText());
  return isPick ? outer.typeArguments?.[0] : undefined;
}

/**
 * Finds all references to keys, in one walk of the app's syntax trees. `confold usage` reports the
 * reads. `confold rename` edits the names and paths, and warns of what cannot be followed.
 */
export class KeyReferences {
  readonly types: KeyTypes;
  /** Where a key's own name is spelled: the `port` of `values.server.port` or of `{ port: 80 }`. */
  readonly names: { node: Name; member: KeyProperty }[] = [];
  /** Where a path is spelled: `get("server.port")`. */
  readonly paths: PathLiteral[] = [];
  /** Where a key is read. `isDeep` says that all the keys below it are read too. */
  readonly reads: { node: ts.Node; key: RedactedKey; isDeep: boolean }[] = [];
  /**
   * Where a table or a config escapes, with the keys that go along: `connect(values.database)`.
   * For a table, `expected` is the type that the other code takes it as.
   */
  readonly escapes: { node: ts.Node; members: KeyProperty[]; expected: ts.Type | undefined }[] = [];
  /** The overrides and options that the app gives to confold. */
  readonly inputs: InputTracer;
  /** Where an object of overrides escapes to other code, with the keys that it sets. */
  readonly escapingSetters: { node: ts.Node; members: KeyProperty[] }[] = [];
  /** The paths in `at`, `exclude` and `saveValue`. */
  readonly pathOptions: PathOptions;
  /** Every string literal, and the start of every template, in case one spells a path unnoticed. */
  readonly strings: ts.LiteralLikeNode[] = [];
  /** Where a path is known only at run time: `get(name)`, `names.map(get)`. */
  readonly dynamicReads: ts.Node[] = [];
  /** Where a table's interface, such as `ServerConfig`, is named. */
  readonly typeNames: ts.Identifier[] = [];
  private readonly model: RedactedModel;
  private readonly reachability: Reachability;
  /** The first arguments of the path functions, which `visitCall` has dealt with. */
  private readonly pathArguments = new Set<ts.Node>();
  /** Every expression that was visited, for the steps that follow the walk. */
  private readonly expressions: ts.Expression[] = [];
  /** Names of properties that are not keys by their type, but may prove to be setters. */
  private readonly otherProperties: { node: Name; owner: ts.Type }[] = [];

  constructor(app: App, model: RedactedModel) {
    const types = new KeyTypes(app, model.root);
    this.types = types;
    this.model = model;
    this.reachability = new Reachability(types);
    this.inputs = new InputTracer(types);
    for (const source of types.sources) this.visit(source);
    for (const node of unimportedExports(types)) {
      const value = ts.isExportAssignment(node) ? node.expression : node;
      this.addEscape(node, this.reachability.reachableKeys(types.typeOf(value)));
    }
    this.addSetters();
    this.pathOptions = resolvePathOptions(types, this.inputs.pathOptions, this.expressions);
    this.paths.push(...this.pathOptions.literals);
  }

  private readonly visit = (node: ts.Node & { jsDoc?: ts.Node[] }): void => {
    if (ts.isCallExpression(node)) this.visitCall(node);
    if (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) this.visitName(node);
    // The result of a dynamic call has the types of all keys, which would then all count as read.
    const isHandled = this.pathArguments.has(node) || this.dynamicReads.at(-1) === node;
    if (!isHandled && (isValueReference(node) || isAllocation(node)))
      this.visitExpression(node as ts.Expression);
    if (ts.isStringLiteralLike(node) || ts.isTemplateHead(node)) this.strings.push(node);
    // JavaScript keeps its types in JSDoc comments, which `forEachChild` skips.
    for (const comment of node.jsDoc ?? []) this.visit(comment);
    ts.forEachChild(node, this.visit);
  };

  /** Records the path in a call such as `get("server.port")` or `saveValue(…)`. */
  private visitCall(node: ts.CallExpression): void {
    const { types, model } = this;
    const savedPath = savedPathOf(types, node);
    if (savedPath) this.inputs.pathOptions.push({ value: savedPath, name: "key", site: node });
    const [argument] = node.arguments;
    const callee = argument && pathFunctionOf(types, node.expression);
    if (!callee) return;
    this.pathArguments.add(argument);
    const type = types.typeOf(argument);
    const literals = literalsOf(types.checker, argument);
    if (!callee.base || (types.takesAnyPath(type) && !literals.length)) {
      this.dynamicReads.push(node);
      return;
    }

    const base = callee.base.scope as Path;
    const pathOf = (text: string): Path =>
      inOwnSpelling(model.root.shape, [...base, ...(parsePath(text) ?? [text])]);
    for (const literal of literals)
      this.paths.push({ node: literal, path: pathOf(literal.text), baseLength: base.length });
    // If a rename can neither edit the path nor have the compiler check it, it has to warn.
    const isChecked = TYPED_FUNCTIONS.includes(callee.name) || types.isKeyConstant(argument);
    if (!isChecked && !literals.length) this.dynamicReads.push(node);

    // The result of `get` or `sub` has its table's type, so reads of it are followed. Not so here.
    const isDeep = callee.name === "lookup" || callee.name === "as";
    const aliases = createAliases(model.aliases);
    for (const option of unionMembers(type)) {
      // The argument is a string, or a table's constant such as `keys.server`.
      const path = option.isStringLiteral() ? pathOf(option.value) : types.tableOf(option)?.scope;
      if (!path) this.dynamicReads.push(node);
      // An old path that an `@alias` keeps alive reads the key's present one.
      const currentPath = path && aliases.redirect(path as Path, () => undefined);
      const key = currentPath && keyAt(model.root, currentPath);
      if (key) this.reads.push({ node: argument, key, isDeep });
    }
  }

  /** An identifier or a string may be the name of a key, the name of an interface, or a path. */
  private visitName(node: Name): void {
    const use = propertyUseOf(this.types, node);
    const member = this.types.property(use?.owner, node.text);
    if (member) {
      this.addName(node, member);
      if (use?.isRead) this.reads.push({ node, key: member.key, isDeep: false });
      return;
    }
    if (use?.owner) this.otherProperties.push({ node, owner: use.owner });
    if (ts.isIdentifier(node)) this.visitTypeName(node);
    else this.visitString(node);
  }

  private visitTypeName(node: ts.Identifier): void {
    const { checker, generated } = this.types;
    // The interfaces of tables have names such as `ServerConfig`, `HostsItem` and `DbConfig2`.
    if (!/(Config|Item)\d*$/.test(node.text)) return;
    const symbol = checker.getSymbolAtLocation(node);
    const target = symbol && resolveAlias(checker, symbol);
    const declaredIn = target?.declarations?.[0]?.parent;
    if (target?.name === node.text && declaredIn && generated.has(declaredIn))
      this.typeNames.push(node);
  }

  /** Records a path where `keyof Paths` is expected, as by the app's own wrapper of `get`. */
  private visitString(node: ts.StringLiteralLike): void {
    if (this.pathArguments.has(node) || ts.isLiteralTypeNode(node.parent)) return;
    const path = parsePath(node.text) ?? [];
    const key = path.length > 0 && keyAt(this.model.root, path);
    if (!key || !this.types.takesAnyPath(expectedType(this.types.checker, node))) return;
    this.reads.push({ node, key, isDeep: true });
    this.paths.push({ node, path, baseLength: 0 });
  }

  /** Records what an expression gives to confold, and the keys that escape with its value. */
  private visitExpression(node: ts.Expression): void {
    const { types, reachability } = this;
    const { parent } = node;
    if (ts.isElementAccessExpression(node)) this.visitElementAccess(node);
    // A path function that is passed on, as in `names.map(get)`, may be called with any path.
    const isArgument = ts.isCallExpression(parent) && parent.expression !== node;
    if (isArgument && pathFunctionOf(types, node)) this.dynamicReads.push(node);
    const type = types.typeOf(node);
    this.expressions.push(node);
    this.inputs.trace(node, type);

    // A config escapes where it loses its type.
    const lost = reachability.keysLostAt(node, type);
    this.addEscape(node, [...lost, ...reachability.keysLostInCallback(node, type)]);

    // A table escapes wherever it is passed on. In `hosts[i]`, the item is judged on its own.
    if (!isValueReference(node)) return;
    const members = ts.isElementAccessExpression(parent)
      ? types.held(type)
      : types.heldWithItems(type);
    if (!members.length || !escapes(types.checker, node)) return;
    // In `connect({ ...db })`, it is the literal that has an expected type.
    const passed = ts.isSpreadAssignment(parent) ? parent.parent : node;
    this.addEscape(node, members, types.checker.getContextualType(passed));
  }

  /** Records the read in `server["port"]`, or in `server[NAME]` with a constant. */
  private visitElementAccess(node: ts.ElementAccessExpression): void {
    const { types } = this;
    const index = node.argumentExpression;
    const indexType = types.typeOf(index);
    const owner = types.typeOf(node.expression);
    const member = indexType.isStringLiteral() && types.property(owner, indexType.value);
    if (member) {
      for (const literal of literalsOf(types.checker, index)) this.addName(literal, member);
      this.reads.push({ node, key: member.key, isDeep: false });
    } else if (ts.isStringLiteralLike(index)) this.otherProperties.push({ node: index, owner });
  }

  /** Records the setters and the uses of their names. Only the whole walk tells which they are. */
  private addSetters(): void {
    const { inputs, expressions } = this;
    const recorded = new Set<ts.Node>(this.names.map(({ node }) => node));
    const nameOf = (property: ts.Node): Name => (property as LiteralProperty).name as Name;
    for (const [property, member] of inputs.setters)
      if (!recorded.has(nameOf(property))) this.addName(nameOf(property), member);
    for (const { node, owner } of this.otherProperties) {
      const member = inputs.keyOfSetterUse(owner, node);
      if (member) this.addName(node, member);
    }
    // The rest is slow, and finds nothing if there is no setter.
    if (!inputs.setters.size) return;
    for (const [node, { key }] of findLookalikes(this.types, inputs.setters, expressions))
      if (!recorded.has(nameOf(node))) inputs.unsafeSetters.push({ node, key });
    for (const node of expressions) {
      const members = inputs.settersEscapingAt(node);
      if (members.length) this.escapingSetters.push({ node, members });
    }
  }

  /** Records where a generated property is spelled. The name of one in `Paths` is a path. */
  private addName(node: Name, member: KeyProperty): void {
    if (member.table) this.names.push({ node, member });
    else this.paths.push({ node, path: member.key.scope as Path, baseLength: 0 });
  }

  /** Keys that escape count as read, with all the keys below them. */
  private addEscape(node: ts.Node, members: KeyProperty[], expected?: ts.Type): void {
    if (members.length) this.escapes.push({ node, members, expected });
    for (const { key } of members) this.reads.push({ node, key, isDeep: true });
  }
}
