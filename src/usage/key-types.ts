import { ts } from "ts-morph";
import { hasOwnExport } from "../../generator/emit/typescript/plain.js";
import { TypePrinter } from "../../generator/emit/typescript/types.js";
import { keyAt, keysBelow } from "../../generator/keys/key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { configError, parsePath } from "../../runtime/core/internal.js";
import type { App } from "./app.js";
import { isObjectLike, resolveAlias, unionMembers } from "./compiler.js";

// Maps the compiler's types and symbols to keys. The generated file declares a key in three places:
//
//   its value      interface ServerConfig { port: number }
//   its constant   interface Keys { server: TableKey<"server"> & { port: "server.port" } }
//   its path       interface Paths { "server.port": number }

/** A property that the generated file declares for a key. */
export interface KeyProperty {
  key: RedactedKey;
  /** The table that holds the key. Undefined for a property of `Paths`, named by a whole path. */
  table: RedactedKey | undefined;
  /** True for a property of `Keys`, which is a constant that names the key and not its value. */
  isConstant: boolean;
}

/** The name of each table's interface in the generated file, such as `ServerConfig`. */
export function interfaceNames(root: RedactedKey): Map<RedactedKey, string> {
  const printer = new TypePrinter(root);
  const names = new Map<RedactedKey, string>();
  for (const table of [root, ...keysBelow(root)].filter(({ fields }) => fields)) {
    // The table's type may be a union, such as `ServerConfig | null`.
    const types = printer.typeOf(table).split(" | ");
    names.set(table, types.find((type) => /^\w*(Config|Item)\d*$/.test(type)) ?? "");
  }
  return names;
}

/**
 * Tells a key from any other property of the same name, by where the compiler says that it is
 * declared. So a value is followed through variables, parameters, imports and mapped types alike.
 */
export class KeyTypes {
  readonly checker: ts.TypeChecker;
  readonly root: RedactedKey;
  /** The file that declares the types of each output. */
  readonly generated: ReadonlySet<ts.Node>;
  /** The app's own files. */
  readonly sources: ReadonlySet<ts.SourceFile>;
  private readonly byDeclaration = new Map<ts.Node, KeyProperty>();
  private readonly heldByType = new Map<ts.Type, KeyProperty[]>();
  /** The names in `Paths`. */
  private readonly paths: string[] = [];

  constructor(app: App, root: RedactedKey) {
    this.checker = app.checker;
    this.generated = new Set(app.generated);
    this.sources = new Set(app.sources);
    this.root = root;
    const tables = new Map([...interfaceNames(root)].map(([table, name]) => [name, table]));
    const statements = app.generated.flatMap((source) => source.statements);
    for (const { name, members } of statements.filter(ts.isInterfaceDeclaration)) {
      if (name.text === "Keys") this.index(members, root, true);
      else if (name.text === "Paths") this.index(members, undefined, false);
      else if (tables.has(name.text)) this.index(members, tables.get(name.text), false);
    }
    for (const source of app.generated.filter((_, index) => app.outputs[index]?.plain))
      this.indexOwnExports(source);
    this.requireRuntimeTypes();
  }

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node);
  }

  /** The types that a value may have: the members of a union, or of a type parameter's bound. */
  alternatives(type: ts.Type | undefined): readonly ts.Type[] {
    return type ? unionMembers(this.checker.getBaseConstraintOfType(type) ?? type) : [];
  }

  /** The export of that name in each output that has one. */
  generatedExports(name: string): ts.Symbol[] {
    return [...this.generated].flatMap((source) => {
      const module = this.checker.getSymbolAtLocation(source);
      return (module && this.checker.tryGetMemberInModuleExports(name, module)) ?? [];
    });
  }

  /** The key that a property symbol stands for, if any. */
  memberOf(symbol: ts.Symbol | undefined): KeyProperty | undefined {
    const declared = symbol && resolveAlias(this.checker, symbol);
    return declared?.declarations?.map((node) => this.byDeclaration.get(node)).find(Boolean);
  }

  /** The key that `name` stands for in a value of any of these types. A table's key wins a tie. */
  memberNamed(owners: readonly ts.Type[], name: string): KeyProperty | undefined {
    const members = owners.map((owner) => this.memberOf(owner.getProperty(name)));
    return members.find((member) => member?.table) ?? members.find(Boolean);
  }

  /** The key that `name` stands for in a value of this type: `port` in a `ServerConfig`. */
  property(type: ts.Type | undefined, name: string): KeyProperty | undefined {
    return this.memberNamed(this.alternatives(type), name);
  }

  /** Whether an expression is a key's constant, such as `keys.server.port`. */
  isKeyConstant(node: ts.Node): boolean {
    return !!this.memberOf(this.checker.getSymbolAtLocation(node))?.isConstant;
  }

  /**
   * The keys directly in a value of this type. A key that the type has made optional does not
   * count, so an `Overrides` object, which sets keys and is never read for them, holds none.
   */
  held(type: ts.Type): KeyProperty[] {
    const cached = this.heldByType.get(type);
    if (cached) return cached;
    const members: KeyProperty[] = [];
    const objects = this.alternatives(type).filter(isObjectLike);
    for (const symbol of objects.flatMap((object) => object.getProperties())) {
      const member = this.memberOf(symbol);
      const isOptional = symbol.flags & ts.SymbolFlags.Optional;
      if (member?.table && (!isOptional || member.key.shape.optional)) members.push(member);
    }
    this.heldByType.set(type, members);
    return members;
  }

  /** Like `held`, but it also looks into the items of a list and the entries of a map. */
  heldWithItems(type: ts.Type): KeyProperty[] {
    const items = this.alternatives(type)
      .map((container) => container.getNumberIndexType() ?? container.getStringIndexType())
      .filter((item) => item !== undefined);
    return [type, ...items].flatMap((owner) => this.held(owner));
  }

  /** The table that a value of this type is: `server` for a `ServerConfig`. */
  tableOf(type: ts.Type): RedactedKey | undefined {
    return this.held(type)[0]?.table;
  }

  /**
   * The type of `values`, if this is a config, a `sub` view or what `watch` returns. They are known
   * by their members, since a standalone file has its own copies of them, under other names.
   */
  valuesOf(type: ts.Type): ts.Type | undefined {
    const has = (...names: string[]): boolean => names.every((name) => type.getProperty(name));
    const typeOf = (name: string): ts.Type =>
      this.checker.getTypeOfSymbol(type.getProperty(name) as ts.Symbol);
    if (has("values", "lookup", "explain", "sub")) return typeOf("values");
    return has("current", "subscribe", "close") ? this.valuesOf(typeOf("current")) : undefined;
  }

  /** Whether the type accepts every path, as `keyof Paths` and any wider union do. */
  takesAnyPath(type: ts.Type | undefined): boolean {
    const literals = this.alternatives(type).filter((member) => member.isStringLiteral());
    const texts = new Set(literals.map(({ value }) => value));
    return texts.size > 1 && this.paths.length > 0 && this.paths.every((path) => texts.has(path));
  }

  /** Records the key of each property of a generated interface. With no `table`, it is `Paths`. */
  private index(
    nodes: readonly ts.TypeElement[],
    table: RedactedKey | undefined,
    isConstant: boolean,
  ): void {
    for (const node of nodes.filter(ts.isPropertySignature)) {
      const { text } = node.name as ts.Identifier | ts.StringLiteral;
      const key = table ? table.fields?.get(text) : keyAt(this.root, parsePath(text) ?? []);
      if (!key) continue;
      this.byDeclaration.set(node, { key, table, isConstant });
      if (!table) this.paths.push(text);
      // `Keys` declares a table's keys in place: `server: TableKey<…> & { port: … }`.
      if (!isConstant || !node.type || !ts.isIntersectionTypeNode(node.type)) continue;
      for (const part of node.type.types.filter(ts.isTypeLiteralNode))
        this.index(part.members, key, true);
    }
  }

  /** A plain output exports top-level keys by name, which makes the module a table of them. */
  private indexOwnExports({ statements }: ts.SourceFile): void {
    for (const statement of statements.filter(ts.isVariableStatement)) {
      for (const node of statement.declarationList.declarations) {
        const name = node.name.getText();
        const key = hasOwnExport(name) && this.root.fields?.get(name);
        if (key) this.byDeclaration.set(node, { key, table: this.root, isConstant: false });
      }
    }
  }

  /** Without the runtime's types every read has the type `any`, and all keys would seem unread. */
  private requireRuntimeTypes(): void {
    const configs = this.generatedExports("LoadedConfig");
    if (configs.every((each) => this.checker.getDeclaredTypeOfSymbol(each).getProperty("values")))
      return;
    const message =
      "The generated file cannot find the types of confold, so no read can be followed.";
    const hint = "Install confold in the app, or name the right tsconfig with --project.";
    throw configError("missing-dependency", message, { hint });
  }
}
