// Turns the app's references to a key into text edits: property accesses, literal paths, the
// properties of object literals, and the names of the generated interfaces.
//
import path from "node:path";
import { ts } from "ts-morph";
import { hasOwnExport } from "../../generator/emit/typescript/plain.js";
import { propertyName, stringLiteral } from "../../generator/emit/typescript/syntax.js";
import { formatScope, keyAt } from "../../generator/keys/key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { addToGroup, formatPath, startsWith, warning } from "../../runtime/core/internal.js";
import type { Issue } from "../../runtime/core/internal.js";
import type { TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { placeOfCode } from "../usage/app.js";
import { isSpecifier } from "../usage/compiler.js";
import type { KeyReferences } from "../usage/key-references.js";
import { interfaceNames, type KeyProperty } from "../usage/key-types.js";
import { refusal, type Renaming } from "./renaming.js";

type Name = KeyReferences["names"][number]["node"];
type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** A string literal in the same quotes as `node`, unless the text would need escapes in them. */
function literalLike(node: Name, text: string): string {
  const quote = node.getText().charAt(0);
  return /["'`]/.test(quote) && /^[\w.\- [\]]*$/.test(text)
    ? quote + text + quote
    : stringLiteral(text);
}

/** The name in `table.name` or `table["name"]`. */
function accessedName(access: Access): string | undefined {
  const name = ts.isPropertyAccessExpression(access) ? access.name : access.argumentExpression;
  return (name as Partial<Name>).text;
}

/** What stands after the colon in `{ port: listenPort }`, in a literal or a destructuring. */
function valueOfProperty(property: ts.Node): ts.Node | undefined {
  if (ts.isBindingElement(property)) return property.name;
  return ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

/** Works out the edits to the app's code. What it cannot do safely becomes an issue. */
export class CodeEdits {
  readonly byFile = new Map<string, TextEdit[]>();
  readonly issues: Issue[] = [];
  private readonly renaming: Renaming;
  private readonly after: RedactedModel;
  private readonly renamedOutputs: ReadonlySet<string>;

  /** `renamedOutputs` are the generated files in which the key is renamed, other folders' included. */
  constructor(
    renaming: Renaming,
    after: RedactedModel,
    references: KeyReferences,
    renamedOutputs: ReadonlySet<string>,
  ) {
    this.renamedOutputs = renamedOutputs;
    this.renaming = renaming;
    this.after = after;
    for (const { node, member } of references.names)
      if (member.key === renaming.key) this.editName(node, member);
    for (const { node, path: old, baseLength } of references.paths) {
      // After `sub("server")`, a literal spells only the steps below that base.
      if (!renaming.covers(old) || renaming.covers(old.slice(0, baseLength))) continue;
      const now = renaming.apply(old);
      if (startsWith(now, old.slice(0, baseLength)))
        this.replaceName(node, formatPath(now.slice(baseLength)));
      else this.refuseMove(node);
    }
    this.editInterfaceNames(references);
    for (const each of references.escapes) this.checkEscape(each, references);
  }

  private edit(node: ts.Node, text: string, start = node.getStart()): void {
    const file = path.resolve(node.getSourceFile().fileName);
    addToGroup(this.byFile, file, { start, end: node.end, text });
  }

  private editName(node: Name, member: KeyProperty): void {
    const { parent } = node;
    const { isMove, newName } = this.renaming;
    if (isSpecifier(parent) && (isMove || !hasOwnExport(newName))) this.refuseImport(node);
    else if (isAccess(parent) && (isMove || ts.isIdentifier(node))) this.editAccess(parent, member);
    else if (isMove) this.refuseMove(node);
    else this.replaceName(node, newName);
  }

  /** A shorthand keeps its variable: `{ port }` becomes `{ listenPort: port }`. */
  private replaceName(node: Name, text: string): void {
    const { parent } = node;
    if (!ts.isIdentifier(node)) {
      this.edit(node, literalLike(node, text));
      return;
    }
    // So does an import: `{ server }` becomes `{ http as server }`.
    if (isSpecifier(parent)) {
      this.edit(node, parent.propertyName ? text : `${text} as ${node.text}`);
      return;
    }
    const isBinding = ts.isBindingElement(parent);
    const isShorthand =
      ts.isShorthandPropertyAssignment(parent) || (isBinding && !parent.propertyName);
    const value = valueOfProperty(parent);
    // `{ port: listenPort }` becomes the shorthand `{ listenPort }`.
    if (value && ts.isIdentifier(value) && value.text === text)
      this.edit(value, text, node.getStart());
    else this.edit(node, propertyName(text) + (isShorthand ? `: ${node.text}` : ""));
  }

  /**
   * Rewrites a chain such as `values.server.port`, from the last table that the old and new paths
   * have in common.
   */
  private editAccess(last: Access, { isConstant }: KeyProperty): void {
    const { from, to, commonDepth } = this.renaming;
    let first = last;
    for (let depth = from.length - 1; depth > commonDepth; depth--) {
      const inner = ts.isNonNullExpression(first.expression)
        ? first.expression.expression
        : first.expression;
      if (!isAccess(inner) || accessedName(inner) !== from[depth - 1]) {
        this.refuseMove(last);
        return;
      }
      first = inner;
    }
    const steps = to.slice(commonDepth).map((step, index) => {
      const table = keyAt(this.after.root, to.slice(0, commonDepth + index));
      // The first step keeps the app's own `?.`. A later one needs it below an optional table.
      const isOptional = index ? !isConstant && !!table?.shape.optional : !!first.questionDotToken;
      const name = propertyName(step as string);
      if (name === step) return isOptional ? `?.${name}` : `.${name}`;
      return isOptional ? `?.[${name}]` : `[${name}]`;
    });
    // A chain that is spread over lines keeps its line breaks.
    const written = last.getSourceFile().text.slice(first.expression.end, last.end);
    const beforeLastDot = /^[^]*?(?=\??\.\s*[\w$]+$)/.exec(written)?.[0] ?? "";
    const breaks = first === last ? beforeLastDot : (written.match(/\r?\n[ \t]*/g) ?? []).join("");
    this.edit(last, breaks + steps.join(""), first.expression.end);
  }

  /** A table's interface is named after its path, so it changes with the table or one above it. */
  private editInterfaceNames({ typeNames }: KeyReferences): void {
    const now = interfaceNames(this.after.root);
    const names = new Map(
      [...interfaceNames(this.renaming.model.root)].map(([{ scope }, name]) => {
        const key = keyAt(this.after.root, this.renaming.apply(scope));
        return [name, key && now.get(key)];
      }),
    );
    for (const node of typeNames) {
      const name = names.get(node.text);
      if (name && name !== node.text) this.edit(node, name);
    }
  }

  /**
   * Reports a table that holds the key and is passed to other code. If that code's property is
   * optional, the app would still compile after the rename, and silently lose the value.
   */
  private checkEscape(
    { node, members, expected }: KeyReferences["escapes"][number],
    { types }: KeyReferences,
  ): void {
    const { oldName, from } = this.renaming;
    // Other code that is given `keys` may name any of them; confold takes a table's as a path.
    const isUntyped = !!expected && !!(expected.flags & ts.TypeFlags.Any);
    const holder = members.find(
      ({ key, isConstant }) => startsWith(from, key.scope) && (isUntyped || !isConstant),
    );
    if (!holder) return;
    const depth = holder.key.scope.length - 1;
    let owners = expected ? [expected] : [];
    // Follows the key's path through the type that the other code expects.
    let wanted: ts.Symbol[] = [];
    for (const step of from.slice(depth).filter((each) => each !== null)) {
      wanted = owners
        .flatMap((type) => types.alternatives(type))
        .flatMap((type) =>
          [type, type.getNumberIndexType() ?? type.getStringIndexType() ?? []].flat(),
        )
        .flatMap((type) => type.getProperty(step) ?? []);
      owners = wanted.map((symbol) => types.checker.getTypeOfSymbol(symbol));
    }
    const place = placeOfCode(node);
    const table = depth ? formatScope(from.slice(0, depth)) : "The config";
    const isRenamedToo = (symbol: ts.Symbol): boolean =>
      !!types.memberOf(symbol) ||
      !!symbol.declarations?.some((each) => this.renamedOutputs.has(placeOfCode(each).file));
    if (!wanted.every(isRenamedToo)) {
      const hint = `Pass the key by name, as in { ${propertyName(oldName)}: … }, and try again.`;
      this.issues.push(
        refusal(`${table} is passed on whole to code that expects ${oldName}.`, { ...place, hint }),
      );
    } else if (!wanted.length) {
      const hint = `Check that nothing there looks for ${oldName}.`;
      this.issues.push(
        warning("unsafe-rename", `${table} is passed on whole.`, { ...place, hint }),
      );
    }
  }

  private refuseImport(node: Name): void {
    const { from, to } = this.renaming;
    const message = `${formatScope(from)} is imported by name, and a plain output cannot export ${formatScope(to)}.`;
    const hint = "Import values, read the key from there, and try again.";
    this.issues.push(refusal(message, { ...placeOfCode(node), hint }));
  }

  private refuseMove(node: ts.Node): void {
    const key = formatScope(this.renaming.from);
    const hint = "Spell its whole path here, starting at values or keys, and try again.";
    const message = `${key} is named by way of its table, which it is to leave.`;
    this.issues.push(refusal(message, { ...placeOfCode(node), hint }));
  }
}
