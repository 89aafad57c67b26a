import { parse, type MemberNode, type Node, type ValueNode } from "@humanwhocodes/momoa";
import { nest, type Path } from "../../core/internal.js";
import { doubleQuoted, inline, member, type Spelling } from "../edit/inline.js";
import { addMember, append, splice, type Range } from "../edit/splice.js";

const JSON_SPELLING: Spelling = {
  key: doubleQuoted,
  text: doubleQuoted,
  separator: ": ",
  infinity: "Infinity",
  nan: "NaN",
};

function rangeOf({ loc }: Node): Range {
  return [loc.start.offset, loc.end.offset];
}

function nameOf({ name }: MemberNode): string {
  return name.type === "String" ? name.value : name.name;
}

function setIn(text: string, node: ValueNode, path: Path, value: unknown): string | undefined {
  const [step, ...rest] = path;
  if (typeof step === "number") {
    const item = node.type === "Array" ? node.elements[step] : undefined;
    return item && setIn(text, item.value, rest, value);
  }
  if (step === undefined || node.type !== "Object")
    return splice(text, rangeOf(node), inline(nest(path, value), JSON_SPELLING));
  const found = node.members.find((each) => nameOf(each) === step);
  if (found) return setIn(text, found.value, rest, value);
  const last = node.members.at(-1);
  const added = member(step, nest(rest, value), JSON_SPELLING);
  return addMember(text, rangeOf(node), last && rangeOf(last), added);
}

/** Also for JSON with comments, and JSON5. */
export function edit(text: string, path: Path, value: unknown): string | undefined {
  const isBlank = !text.replace(/\/\/.*|\/\*[^]*?\*\//g, "").trim();
  const whole = isBlank ? append(text, "{}") : text;
  return setIn(whole, parse(whole, { mode: "json5" }).body, path, value);
}
