// Prints a `Module` with ts-morph, as TypeScript, an ES module, CommonJS or their declarations.

import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import type { StatementStructures } from "ts-morph";
import { namesOf } from "../../model/model.js";
import type { Dialect } from "../output-file.js";
import { declareConstant, type Constant, type FunctionDeclaration } from "./declarations.js";
import type { Module } from "./module.js";
import type { Interface } from "./types.js";

// An import would first scan all of ts-morph for its exports, which adds a third to its loading.
const { Project, StructureKind } = createRequire(import.meta.url)("ts-morph") as typeof TsMorph;

type Introduction = Pick<TsMorph.FunctionDeclarationStructure, "docs" | "leadingTrivia">;

function hasTypes(dialect: Dialect): boolean {
  return dialect === "typescript" || dialect === "declarations";
}

function docsOf(text: string | undefined): string[] {
  // A leading line break makes ts-morph open the comment on a line of its own.
  return text ? [text.includes("\n") ? `\n${text}` : text] : [];
}

/** What all the file's declarations share: a blank line and a JSDoc comment. */
function introduced(docs: string | undefined): Introduction {
  const leadingTrivia: TsMorph.WriterFunction = (writer) => writer.blankLineIfLastNot();
  return { docs: docsOf(docs), leadingTrivia };
}

function aliasStatement({ name, type, docs }: Module["aliases"][number]): StatementStructures {
  return { ...introduced(docs), kind: StructureKind.TypeAlias, name, type };
}

function interfaceStatement(declaration: Interface): StatementStructures {
  const properties = declaration.properties.map(({ name, type, optional, docs }) => {
    return { name, type, isReadonly: true, hasQuestionToken: !!optional, docs: docsOf(docs) };
  });
  const { name, docs } = declaration;
  return { ...introduced(docs), kind: StructureKind.Interface, name, properties };
}

/** It is plain text, since ts-morph indents an initializer, which would change a template literal. */
function constantStatement(constant: Constant, dialect: Dialect, isExported: boolean): string {
  const { docs } = constant;
  const lines = docs?.includes("\n")
    ? `\n * ${docs.replaceAll("\n", "\n * ")}\n`
    : ` ${docs ?? ""}`;
  const comment = docs ? `/**${lines} */\n` : "";
  return `\n${comment}${isExported ? "export " : ""}${declareConstant(constant, dialect)}`;
}

function functionStatement(source: FunctionDeclaration, dialect: Dialect): StatementStructures {
  const { name, docs, typeParameter, parameter, returns, body } = source;
  const isTyped = hasTypes(dialect);
  const parameters = (parameter ? [parameter] : []).map(({ name, type, optional }) =>
    isTyped ? { name, type, hasQuestionToken: !!optional } : { name },
  );
  return {
    ...introduced(docs),
    kind: StructureKind.Function,
    hasDeclareKeyword: dialect === "declarations",
    name,
    parameters,
    ...(isTyped && { returnType: returns, typeParameters: typeParameter ? [typeParameter] : [] }),
    ...(dialect !== "declarations" && { statements: [body] }),
  };
}

/** A function, after its overloads if it has a wider type of parameter. */
function functionStatements(source: FunctionDeclaration, dialect: Dialect): StatementStructures[] {
  const { parameter, widerType, docs, returns } = source;
  const own = functionStatement(source, dialect);
  if (!parameter || !widerType || !hasTypes(dialect)) return [own];
  // The wider parameter is not optional, or a linter would ask for the two to be joined.
  const wider = { ...parameter, type: widerType, optional: false };
  if (dialect === "declarations")
    return [functionStatement({ ...source, parameter: wider }, dialect), own];
  const overloads = [wider, parameter].map(({ name, type, optional }) => ({
    ...introduced(docs),
    parameters: [{ name, type, hasQuestionToken: !!optional }],
    returnType: returns,
  }));
  // The body's own signature must take both types, and is not seen from outside.
  const body = functionStatement(
    { ...source, parameter: { ...parameter, type: "object" } },
    dialect,
  );
  return [{ ...body, docs: [], leadingTrivia: "", overloads } as StatementStructures];
}

function importStatement(
  { namespace, from, isTypeOnly }: Module["imports"][number],
  dialect: Dialect,
): string {
  if (dialect === "commonjs")
    return `${namespace ? `const ${namespace} = ` : ""}require("${from}");`;
  return `import ${isTypeOnly ? "type " : ""}${namespace ? `* as ${namespace} from ` : ""}"${from}";`;
}

/** What a file holds in place of an import: the runtime, and a namespace `confold` with its types. */
function runtimeStatements(
  { code, types }: NonNullable<Module["runtime"]>,
  dialect: Dialect,
  isExported: boolean,
): string[] {
  const statements: string[] = [];
  // The constant is not called `confold`: it would then be part of the file's declarations, and
  // need a type.
  if (code && dialect !== "declarations")
    statements.push(
      `\n// The confold runtime, under the MIT licence.\n// prettier-ignore\nconst runtime = ${code};`,
    );
  // It is exported so that an app's own declaration files can name the types that they infer.
  if (hasTypes(dialect))
    statements.push(`\n${isExported ? "export " : ""}declare namespace confold {\n${types}\n}`);
  return statements;
}

/** The declarations of a CommonJS module that is one object, with the other exports as its members. */
function wholeModuleStatements(module: Module, { name, type }: Constant): string[] {
  const types = namesOf([...module.aliases, ...module.interfaces]);
  const values = namesOf([...module.constants, ...module.functions]);
  const members = values.map((each) => `${each}: typeof ${each}`).join("; ");
  return [
    `\ndeclare const ${name}: ${type} & Omit<{ ${members} }, keyof ${type}>;`,
    `declare namespace ${name} { export type { ${types.join(", ")} }; }`,
    `export = ${name};`,
  ];
}

/** The end of the file: its default export, and in CommonJS all its exports. */
function exportStatements(module: Module, dialect: Dialect): string[] {
  const { constants, functions, defaultExport } = module;
  // Node finds the names in this form, so an ES module can import them one by one.
  const named = `{ ${namesOf([...constants, ...functions]).join(", ")} }`;
  const plain = dialect === "commonjs" ? [`\nmodule.exports = ${named};`] : [];
  if (!defaultExport) return plain;
  if (dialect === "commonjs")
    return [
      ...plain,
      `module.exports = nodeConfig.withExports(${defaultExport.value}, module.exports);`,
    ];
  if (defaultExport.isModule) return wholeModuleStatements(module, defaultExport);
  const declaration = constantStatement(defaultExport, dialect, false);
  return [declaration, `export default ${defaultExport.name};`];
}

/** Prints all statements in one call, since ts-morph parses the file again after each change. */
export function printModule(module: Module, dialect: Dialect): string {
  const { imports, constants, functions } = module;
  // A module that is one object has no `export` beside it.
  const isExported = dialect !== "commonjs" && !module.defaultExport?.isModule;
  const statements: (StatementStructures | string)[] = [];
  if (dialect === "commonjs") statements.push('"use strict";\n');
  for (const each of imports) {
    const isNeeded =
      dialect === "declarations" ? each.hasTypes : hasTypes(dialect) || !each.isTypeOnly;
    if (isNeeded) statements.push(importStatement(each, dialect));
  }
  if (module.runtime) statements.push(...runtimeStatements(module.runtime, dialect, isExported));
  if (hasTypes(dialect)) {
    statements.push(...module.aliases.map(aliasStatement));
    for (const declaration of module.interfaces) statements.push(interfaceStatement(declaration));
  }
  for (const constant of constants)
    statements.push(constantStatement(constant, dialect, isExported));
  // The shared config, which the functions `shared` and `setShared` read and write.
  if (functions.length && dialect !== "declarations")
    statements.push(`\nlet current${hasTypes(dialect) ? ": LoadedConfig | undefined" : ""};`);
  statements.push(...functions.flatMap((source) => functionStatements(source, dialect)));
  statements.push(...exportStatements(module, dialect));
  const withExport = statements.map((each) =>
    typeof each === "string" ? each : { ...each, isExported },
  );
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  return project.createSourceFile("config.ts", { statements: withExport }).getFullText();
}
