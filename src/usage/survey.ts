import { ts } from "ts-morph";
import { keyAt } from "../../generator/keys/key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { createAliases, parsePath, type Path } from "../../runtime/core/internal.js";
import { inOwnSpelling } from "../../runtime/layers/find-key.js";
import { expectedType, literalsOf, pathCall, savedPath, targetOf } from "./calls.js";
import { Carriers } from "./carriers.js";
import { escapes, isHolder, isValue } from "./escapes.js";
import { outwardExports } from "./exports.js";
import { Inputs } from "./inputs.js";
import { KeyTypes, membersOfUnion, type Member } from "./key-types.js";
import { PathOptions } from "./path-options.js";
import type { App } from "./project.js";
import { twinsOf } from "./twins.js";

type Name = ts.Identifier | ts.StringLiteralLike;

/** Walks the app once, and notes each place that names a key or reads one. */
export class Survey {
  readonly types: KeyTypes;
  /** Where a key's own name is spelled. */
  readonly names: { node: Name; member: Member }[] = [];
  /** Where a path is spelled. `path` is whole, and its first `skipped` steps are those of a `sub`. */
  readonly paths: { node: Name; path: Path; skipped: number }[] = [];
  /** `whole` says that all below the key is read too. */
  readonly reads: { node: ts.Node; key: RedactedKey; whole: boolean }[] = [];
  /** Tables and configs that are handed to other code, which takes a table as `expected`. */
  readonly handed: { node: ts.Node; members: Member[]; expected: ts.Type | undefined }[] = [];
  readonly inputs: Inputs;
  /** Objects that set keys, and go to other code as well. */
  readonly sharedSetters: { node: ts.Node; members: Member[] }[] = [];
  readonly options: PathOptions;
  /** Every text in the code. */
  readonly texts: ts.LiteralLikeNode[] = [];
  /** Calls whose path is known only at run time. */
  readonly dynamic: ts.Node[] = [];
  /** Where one of the generated interfaces is named. */
  readonly typeNames: ts.Identifier[] = [];
  private readonly model: RedactedModel;
  private readonly checker: ts.TypeChecker;
  private readonly carriers: Carriers;
  private readonly pathArguments = new Set<ts.Node>();
  private readonly values: ts.Expression[] = [];
  /** Names of properties that are no keys, unless their object proves to set one. */
  private readonly otherNames: { node: Name; owner: ts.Type }[] = [];

  constructor(app: App, model: RedactedModel) {
    this.model = model;
    this.types = new KeyTypes(app, model.root);
    this.checker = this.types.checker;
    const sources = new Set(app.sources);
    this.carriers = new Carriers(this.types, sources);
    this.inputs = new Inputs(this.types, sources);
    const visit = (node: ts.Node & { jsDoc?: ts.Node[] }): void => {
      if (ts.isCallExpression(node)) this.call(node);
      if (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) this.name(node);
      // What a dynamic call gives has the types of all keys, which would then all count as read.
      const isKnown = !this.pathArguments.has(node) && this.dynamic.at(-1) !== node;
      if (isKnown && (isValue(node) || isHolder(node))) this.value(node as ts.Expression);
      if (ts.isStringLiteralLike(node) || ts.isTemplateHead(node)) this.texts.push(node);
      // JavaScript keeps its types in comments.
      node.jsDoc?.forEach(visit);
      ts.forEachChild(node, visit);
    };
    sources.forEach(visit);
    for (const node of outwardExports(this.checker, sources)) {
      const value = ts.isExportAssignment(node) ? node.expression : node;
      this.hand(node, this.carriers.reachable(this.checker.getTypeAtLocation(value)));
    }
    this.setters();
    this.options = new PathOptions(this.types, this.inputs.pathOptions, this.values);
    this.paths.push(...this.options.spelled);
  }

  /** Objects that set keys from afar are renamed with them, wherever the app names their properties. */
  private setters(): void {
    const { inputs } = this;
    const named = new Set<ts.Node>(this.names.map(({ node }) => node));
    for (const [property, member] of inputs.setters) {
      const name = (property as ts.PropertyAssignment).name as Name;
      if (!named.has(name)) this.note(member, [name], undefined);
    }
    for (const { node, owner } of this.otherNames) {
      const member = inputs.setThrough(owner, node);
      if (member) this.note(member, [node], undefined);
    }
    if (!inputs.setters.size) return;
    for (const [node, { key }] of twinsOf(this.types, inputs.setters, this.values))
      if (!named.has((node as ts.PropertyAssignment).name)) inputs.declared.push({ node, key });
    for (const node of this.values) {
      const members = inputs.sharedAt(node);
      if (members.length) this.sharedSetters.push({ node, members });
    }
  }

  private hand(node: ts.Node, members: Member[], expected?: ts.Type): void {
    if (members.length) this.handed.push({ node, members, expected });
    for (const { key } of members) this.reads.push({ node, key, whole: true });
  }

  /** The type that the name is a property of, and whether its value is read. */
  private ownerOf(node: Name): [ts.Type | undefined, isRead: boolean] | undefined {
    const typeOf = (each: ts.Node): ts.Type => this.checker.getTypeAtLocation(each);
    const { parent } = node;
    const isText = !ts.isIdentifier(node);
    if (ts.isPropertyAccessExpression(parent) && parent.name === node)
      return [typeOf(parent.expression), true];
    if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node)
      return parent.dotDotDotToken ? undefined : [typeOf(parent.parent), true];
    if (ts.isQualifiedName(parent) && parent.right === node) return [typeOf(parent.left), false];
    if (
      (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) &&
      parent.name === node
    )
      return [this.checker.getContextualType(parent.parent), false];
    if (
      isText &&
      ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.InKeyword
    )
      return [typeOf(parent.right), true];
    if (!ts.isLiteralTypeNode(parent)) return undefined;
    const user = ts.isUnionTypeNode(parent.parent) ? parent.parent.parent : parent.parent;
    if (ts.isIndexedAccessTypeNode(user)) return [typeOf(user.objectType), false];
    const isChoice = ts.isTypeReferenceNode(user) && /^(Pick|Omit)$/.test(user.typeName.getText());
    return isChoice && user.typeArguments?.[0] ? [typeOf(user.typeArguments[0]), false] : undefined;
  }

  private name(node: Name): void {
    const [owner, isRead = false] = this.ownerOf(node) ?? [];
    const member = this.types.property(owner, node.text);
    if (owner && !member) this.otherNames.push({ node, owner });
    if (member) this.note(member, [node], isRead ? node : undefined);
    else if (ts.isIdentifier(node)) this.typeName(node);
    else if (!this.pathArguments.has(node) && !ts.isLiteralTypeNode(node.parent)) {
      const path = parsePath(node.text);
      const key = path?.length ? keyAt(this.model.root, path) : undefined;
      if (!path || !key) return;
      // A path for a function of the app's own, which hands it on to `get`.
      if (!this.types.takesAnyPath(expectedType(this.checker, node))) return;
      this.reads.push({ node, key, whole: true });
      this.paths.push({ node, path, skipped: 0 });
    }
  }

  private note(member: Member, spelled: Name[], readAt: ts.Node | undefined): void {
    const { key, table } = member;
    for (const node of spelled) {
      if (table) this.names.push({ node, member });
      else this.paths.push({ node, path: key.scope as Path, skipped: 0 });
    }
    if (readAt) this.reads.push({ node: readAt, key, whole: false });
  }

  private typeName(node: ts.Identifier): void {
    if (!/(Config|Item)\d*$/.test(node.text)) return;
    const symbol = this.checker.getSymbolAtLocation(node);
    const target = symbol && targetOf(this.checker, symbol);
    if (target?.name === node.text && target.declarations?.[0]?.parent === this.types.generated)
      this.typeNames.push(node);
  }

  private value(node: ts.Expression): void {
    const { checker, types } = this;
    if (ts.isElementAccessExpression(node)) {
      const index = checker.getTypeAtLocation(node.argumentExpression);
      const owner = checker.getTypeAtLocation(node.expression);
      const member = index.isStringLiteral() ? types.property(owner, index.value) : undefined;
      if (member) this.note(member, literalsOf(checker, node.argumentExpression), node);
      else if (ts.isStringLiteralLike(node.argumentExpression))
        this.otherNames.push({ node: node.argumentExpression, owner });
    }
    const isArgument = ts.isCallExpression(node.parent) && node.parent.expression !== node;
    // As in `names.map(get)`.
    if (isArgument && pathCall(types, node)) this.dynamic.push(node);
    const type = checker.getTypeAtLocation(node);
    this.values.push(node);
    this.inputs.follow(node, type);
    this.hand(node, [...this.carriers.lostAt(node, type), ...this.carriers.lostIn(node, type)]);
    if (!isValue(node)) return;
    const members = ts.isElementAccessExpression(node.parent)
      ? types.held(type)
      : types.heldWithin(type);
    if (!members.length || !escapes(checker, node)) return;
    const receiver = ts.isSpreadAssignment(node.parent) ? node.parent.parent : node;
    this.hand(node, members, checker.getContextualType(receiver));
  }

  private call(node: ts.CallExpression): void {
    const saved = savedPath(this.types, node);
    if (saved) this.inputs.pathOptions.push({ value: saved, name: "key", site: node });
    const [argument] = node.arguments;
    const call = argument && pathCall(this.types, node.expression);
    if (!call) return;
    this.pathArguments.add(argument);
    const { checker, types, model } = this;
    const type = checker.getTypeAtLocation(argument);
    const literals = literalsOf(checker, argument);
    if (!call.base || (types.takesAnyPath(type) && !literals.length)) {
      this.dynamic.push(node);
      return;
    }
    const base = call.base.scope as Path;
    const pathOf = (text: string): Path =>
      inOwnSpelling(model.root.shape, [...base, ...(parsePath(text) ?? [text])]);
    for (const literal of literals)
      this.paths.push({ node: literal, path: pathOf(literal.text), skipped: base.length });

    // The compiler does not check these paths, so one that a rename cannot reach would go unnoticed.
    const isConstant = types.memberOf(checker.getSymbolAtLocation(argument))?.isConstant;
    const isTyped = /^(get|sub|as|subscribe)$/.test(call.method);
    if (!isTyped && !isConstant && !literals.length) this.dynamic.push(node);

    // What `get` and `sub` give for a table has its type, and is followed from there.
    const whole = call.method === "lookup" || call.method === "as";
    const aliases = createAliases(model.aliases);
    for (const each of membersOfUnion(type)) {
      const path = each.isStringLiteral() ? pathOf(each.value) : types.held(each)[0]?.table?.scope;
      if (!path) this.dynamic.push(node);
      const current = path && aliases.redirect(path as Path, () => undefined);
      const key = current && keyAt(model.root, current);
      if (key) this.reads.push({ node: argument, key, whole });
    }
  }
}
