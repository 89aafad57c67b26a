import { MAX_DEPTH, SCALARS, type TypeName } from "../../runtime/core/internal.js";

export interface DeclaredType {
  types: TypeName[];
  item?: DeclaredType;
}

function join(a: DeclaredType, b: DeclaredType): DeclaredType {
  const item = a.item && b.item ? join(a.item, b.item) : (a.item ?? b.item);
  return { types: [...new Set([...a.types, ...b.types])], ...(item && { item }) };
}

/** The argument of `@type`: names, `T[]`, `A | B` and brackets. Undefined if it is anything else. */
export function parseType(text: string): DeclaredType | undefined {
  const tokens = text.match(/\w+|\[\]|\S/g) ?? [];
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;

  const term = (): DeclaredType | undefined => {
    let type: DeclaredType | undefined;
    if (take("(")) {
      type = union();
      if (!take(")")) return undefined;
    } else if (Object.hasOwn(SCALARS, tokens[at] ?? ""))
      type = { types: [tokens[at++] as TypeName] };
    while (type && take("[]")) type = { types: ["list"], item: type };
    return type;
  };
  const union = (): DeclaredType | undefined => {
    let type = term();
    while (type && take("|")) {
      const next = term();
      type = next && join(type, next);
    }
    return type;
  };

  const type = tokens.length <= MAX_DEPTH ? union() : undefined;
  return at === tokens.length ? type : undefined;
}
