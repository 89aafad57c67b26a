import path from "node:path";
import { ts } from "ts-morph";
import { propertyName, stringLiteral } from "../../generator/emit/typescript/syntax.js";
import { formatScope, keyAt } from "../../generator/keys/key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { formatPath, startsWith, warning, type Issue } from "../../runtime/core/internal.js";
import type { TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { interfaceNames, type Member } from "../usage/key-types.js";
import { placeOfCode } from "../usage/project.js";
import type { Survey } from "../usage/survey.js";
import { refusal, type Renaming } from "./renaming.js";

type Name = Survey["names"][number]["node"];
type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** In the quotes that the app chose, where they will do. */
function literalLike(node: Name, text: string): string {
  const quote = node.getText().charAt(0);
  return /["'`]/.test(quote) && /^[\w.\- [\]]*$/.test(text)
    ? quote + text + quote
    : stringLiteral(text);
}

/** Works out the edits to the app's code. What it cannot do safely becomes an issue. */
export class CodeEdits {
  readonly byFile = new Map<string, TextEdit[]>();
  readonly issues: Issue[] = [];
  private readonly renaming: Renaming;
  private readonly after: RedactedModel;

  constructor(renaming: Renaming, after: RedactedModel, survey: Survey) {
    this.renaming = renaming;
    this.after = after;
    for (const { node, member } of survey.names)
      if (member.key === renaming.key) this.name(node, member);
    for (const { node, path: old, skipped } of survey.paths) {
      if (!renaming.covers(old) || renaming.covers(old.slice(0, skipped))) continue;
      const now = renaming.apply(old);
      if (startsWith(now, old.slice(0, skipped)))
        this.respell(node, formatPath(now.slice(skipped)));
      else this.refuseMove(node);
    }
    this.interfaces(survey);
    for (const each of survey.handed) this.handedOn(each, survey);
  }

  private edit(node: ts.Node, text: string, start = node.getStart()): void {
    const file = path.resolve(node.getSourceFile().fileName);
    const edit = { start, end: node.end, text };
    if (!this.byFile.get(file)?.push(edit)) this.byFile.set(file, [edit]);
  }

  private name(node: Name, member: Member): void {
    const { parent } = node;
    const { isMove, newName } = this.renaming;
    if (isAccess(parent) && (isMove || ts.isIdentifier(node))) this.access(parent, member);
    else if (isMove) this.refuseMove(node);
    else this.respell(node, newName);
  }

  /** A shorthand keeps its variable: `{ port }` becomes `{ listenPort: port }`. */
  private respell(node: Name, text: string): void {
    const { parent } = node;
    if (!ts.isIdentifier(node)) {
      this.edit(node, literalLike(node, text));
      return;
    }
    const isBinding = ts.isBindingElement(parent);
    const isShorthand =
      ts.isShorthandPropertyAssignment(parent) || (isBinding && !parent.propertyName);
    const value = isBinding
      ? parent.name
      : ts.isPropertyAssignment(parent)
        ? parent.initializer
        : undefined;
    if (value && ts.isIdentifier(value) && value.text === text)
      this.edit(value, text, node.getStart());
    else this.edit(node, propertyName(text) + (isShorthand ? `: ${node.text}` : ""));
  }

  /** Replaces the steps from the table that the old and new paths share. */
  private access(last: Access, { isConstant }: Member): void {
    const { from, to, shared } = this.renaming;
    let first = last;
    for (let depth = from.length - 1; depth > shared; depth--) {
      const inner = ts.isNonNullExpression(first.expression)
        ? first.expression.expression
        : first.expression;
      const name =
        isAccess(inner) &&
        (ts.isPropertyAccessExpression(inner) ? inner.name : inner.argumentExpression);
      if (!name || (name as Partial<Name>).text !== from[depth - 1]) {
        this.refuseMove(last);
        return;
      }
      first = inner;
    }
    const steps = to.slice(shared).map((step, index) => {
      const table = keyAt(this.after.root, to.slice(0, shared + index));
      const mayLack = index ? !isConstant && !!table?.shape.optional : !!first.questionDotToken;
      const name = propertyName(step as string);
      return name === step ? `${mayLack ? "?" : ""}.${name}` : `${mayLack ? "?." : ""}[${name}]`;
    });
    // A chain that is spread over lines keeps its line breaks.
    const written = last.getSourceFile().text.slice(first.expression.end, last.end);
    const gap = /^[^]*?(?=\??\.\s*[\w$]+$)/.exec(written)?.[0] ?? "";
    const breaks = first === last ? gap : (written.match(/\r?\n[ \t]*/g) ?? []).join("");
    this.edit(last, breaks + steps.join(""), first.expression.end);
  }

  /** A table's interface is named after its path. */
  private interfaces({ typeNames }: Survey): void {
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

  /** Where the other side's property is optional, the compiler would not miss the key. */
  private handedOn({ node, members, expected }: Survey["handed"][number], { types }: Survey): void {
    const { oldName, from } = this.renaming;
    // Other code that is given `keys` may name any of them; confold takes a table's as a path.
    const isUntyped = !!expected && !!(expected.flags & ts.TypeFlags.Any);
    const holder = members.find(
      ({ key, isConstant }) => startsWith(from, key.scope) && (isUntyped || !isConstant),
    );
    if (!holder) return;
    const depth = holder.key.scope.length - 1;
    let owners = expected ? [expected] : [];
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
    if (wanted.some((symbol) => !types.memberOf(symbol))) {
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

  private refuseMove(node: ts.Node): void {
    const key = formatScope(this.renaming.from);
    const hint = "Spell its whole path here, and try again.";
    const message = `${key} is named by way of its table, which it is to leave.`;
    this.issues.push(refusal(message, { ...placeOfCode(node), hint }));
  }
}
