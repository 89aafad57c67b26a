import { ts } from "ts-morph";
import { TypePrinter } from "../../generator/emit/typescript/types.js";
import { keyAt, keysBelow } from "../../generator/keys/key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { configError, parsePath } from "../../runtime/core/internal.js";
import type { App } from "./project.js";

/** A property that the generated file declares for a key. */
export interface Member {
  key: RedactedKey;
  /** Undefined in `Paths`, whose names are whole paths. */
  table: RedactedKey | undefined;
  /** Whether it belongs to `keys`, not to the values. */
  isConstant: boolean;
}

/** Each table with the name of its interface. */
export function interfaceNames(root: RedactedKey): Map<RedactedKey, string> {
  const printer = new TypePrinter(root);
  const tables = [root, ...keysBelow(root)].filter(({ fields }) => fields);
  const nameOf = (key: RedactedKey): string =>
    printer
      .typeOf(key)
      .split(" | ")
      .find((type) => /^\w*(Config|Item)\d*$/.test(type)) ?? "";
  return new Map(tables.map((key) => [key, nameOf(key)]));
}

export function membersOfUnion(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/**
 * Tells keys from other properties of the same name, by where the compiler says that they are declared.
 * So a value is followed through variables, parameters, imports and mapped types alike.
 */
export class KeyTypes {
  readonly checker: ts.TypeChecker;
  readonly root: RedactedKey;
  readonly generated: ts.SourceFile;
  private readonly members = new Map<ts.Node, Member>();
  private readonly byType = new Map<ts.Type, Member[]>();
  private readonly paths: string[] = [];

  constructor(app: App, root: RedactedKey) {
    this.checker = app.checker;
    this.generated = app.generated;
    this.root = root;
    const tables = new Map([...interfaceNames(root)].map(([key, name]) => [name, key]));
    for (const { name, members } of this.generated.statements.filter(ts.isInterfaceDeclaration)) {
      const table = name.text === "Keys" ? root : tables.get(name.text);
      if (table ?? name.text === "Paths") this.declare(members, table, name.text === "Keys");
    }
    this.requireRuntime();
  }

  memberOf(symbol: ts.Symbol | undefined): Member | undefined {
    return symbol?.declarations?.map((each) => this.members.get(each)).find(Boolean);
  }

  /** The key that `name` stands for in a value of this type. */
  property(type: ts.Type | undefined, name: string): Member | undefined {
    const found = (type ? this.alternatives(type) : []).flatMap(
      (each) => this.memberOf(each.getProperty(name)) ?? [],
    );
    return found.find(({ table }) => table) ?? found[0];
  }

  /** The keys that a value of this type holds. Overrides, with every key optional, hold none. */
  held(type: ts.Type): Member[] {
    const members =
      this.byType.get(type) ??
      this.alternatives(type)
        .filter(({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
        .flatMap((each) => each.getProperties())
        .flatMap((symbol) => {
          const member = this.memberOf(symbol);
          const isLoosened = symbol.flags & ts.SymbolFlags.Optional && !member?.key.shape.optional;
          return member?.table && !isLoosened ? member : [];
        });
    this.byType.set(type, members);
    return members;
  }

  /** Like `held`, and also for a list or map of tables. */
  heldWithin(type: ts.Type): Member[] {
    const inner = this.alternatives(type).flatMap(
      (each) => each.getNumberIndexType() ?? each.getStringIndexType() ?? [],
    );
    return [type, ...inner].flatMap((each) => this.held(each));
  }

  /**
   * The type of the values, if this is a config, a view or what `watch` gives.
   * By its members, since a standalone file has a copy of the interface under any name.
   */
  valuesOf(type: ts.Type): ts.Type | undefined {
    const has = (...names: string[]): boolean => names.every((name) => type.getProperty(name));
    const typeOf = (name: string): ts.Type =>
      this.checker.getTypeOfSymbol(type.getProperty(name) as ts.Symbol);
    if (has("values", "lookup", "explain", "sub")) return typeOf("values");
    return has("current", "subscribe", "close") ? this.valuesOf(typeOf("current")) : undefined;
  }

  /** Whether the type is `keyof Paths`, alone or among others. */
  takesAnyPath(type: ts.Type | undefined): boolean {
    const members = type ? this.alternatives(type) : [];
    const texts = new Set(members.flatMap((each) => (each.isStringLiteral() ? each.value : [])));
    return texts.size > 1 && this.paths.every((path) => texts.has(path));
  }

  alternatives(type: ts.Type): readonly ts.Type[] {
    return membersOfUnion(this.checker.getBaseConstraintOfType(type) ?? type);
  }

  private declare(
    nodes: readonly ts.TypeElement[],
    table: RedactedKey | undefined,
    isConstant: boolean,
  ): void {
    for (const node of nodes.filter(ts.isPropertySignature)) {
      const { text } = node.name as ts.Identifier | ts.StringLiteral;
      const key = table ? table.fields?.get(text) : keyAt(this.root, parsePath(text) ?? []);
      if (!key) continue;
      this.members.set(node, { key, table, isConstant });
      if (!table) this.paths.push(text);
      const parts =
        isConstant && node.type && ts.isIntersectionTypeNode(node.type) ? node.type.types : [];
      for (const part of parts)
        if (ts.isTypeLiteralNode(part)) this.declare(part.members, key, true);
    }
  }

  /** Without the runtime's types every read has the type `any`, and all keys would seem unread. */
  private requireRuntime(): void {
    const { checker, generated } = this;
    const module = checker.getSymbolAtLocation(generated);
    const alias = module && checker.tryGetMemberInModuleExports("LoadedConfig", module);
    if (alias && checker.getDeclaredTypeOfSymbol(alias).getProperty("values")) return;
    const message =
      "The generated file cannot find the types of confold, so no read can be followed.";
    const hint = "Install confold in the app, or name the right tsconfig with --project.";
    throw configError("missing-dependency", message, { hint });
  }
}
