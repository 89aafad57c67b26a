// Prints a `Module` with ts-morph, as TypeScript, as JavaScript or as its declarations.

import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import type { StatementStructures } from "ts-morph";
import type { Dialect } from "../output-file.js";
import type { Constant, FunctionDeclaration, Module } from "./module.js";
import type { InlineRuntime } from "./standalone.js";
import type { Interface } from "./types.js";

// An import would first scan all of ts-morph for its exports, which adds a third to its loading.
const { Project, StructureKind, VariableDeclarationKind } = createRequire(import.meta.url)(
  "ts-morph",
) as typeof TsMorph;

type Exported = Pick<TsMorph.FunctionDeclarationStructure, "isExported" | "docs" | "leadingTrivia">;

function docsOf(text: string | undefined): string[] {
  // A leading line break makes ts-morph open the comment on a line of its own.
  return text ? [text.includes("\n") ? `\n${text}` : text] : [];
}

/** What all the file's declarations share: a blank line, a JSDoc comment and `export`. */
function exported(docs: string | undefined): Exported {
  const leadingTrivia: TsMorph.WriterFunction = (writer) => writer.blankLineIfLastNot();
  return { isExported: true, docs: docsOf(docs), leadingTrivia };
}

function aliasStatement({ name, type, docs }: Module["aliases"][number]): StatementStructures {
  return { ...exported(docs), kind: StructureKind.TypeAlias, name, type };
}

function interfaceStatement(declaration: Interface): StatementStructures {
  const properties = declaration.properties.map(({ name, type, optional, docs }) => {
    return { name, type, isReadonly: true, hasQuestionToken: !!optional, docs: docsOf(docs) };
  });
  const { name, docs } = declaration;
  return { ...exported(docs), kind: StructureKind.Interface, name, properties };
}

function constantStatement(constant: Constant, dialect: Dialect): StatementStructures {
  const { name, docs, type, value, asserted } = constant;
  const declaration: TsMorph.OptionalKind<TsMorph.VariableDeclarationStructure> = { name };
  if (dialect !== "javascript") declaration.type = type;
  if (dialect === "javascript") declaration.initializer = value;
  if (dialect === "typescript") declaration.initializer = asserted ? `${value} as ${type}` : value;
  return {
    ...exported(docs),
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    hasDeclareKeyword: dialect === "declarations",
    declarations: [declaration],
  };
}

function functionStatement(source: FunctionDeclaration, dialect: Dialect): StatementStructures {
  const { name, docs, typeParameter, parameter, returns, body } = source;
  const isTyped = dialect !== "javascript";
  const parameters = (parameter ? [parameter] : []).map(({ name, type, optional }) =>
    isTyped ? { name, type, hasQuestionToken: !!optional } : { name },
  );
  return {
    ...exported(docs),
    kind: StructureKind.Function,
    hasDeclareKeyword: dialect === "declarations",
    name,
    parameters,
    ...(isTyped && { returnType: returns, typeParameters: typeParameter ? [typeParameter] : [] }),
    ...(dialect !== "declarations" && { statements: [body] }),
  };
}

/** In a standalone file: the inlined runtime, and a namespace `confold` with its types. */
function runtimeStatements({ code, types }: InlineRuntime, dialect: Dialect): string[] {
  const namespace = `\ndeclare namespace confold {\n${types}\n}`;
  // Without an export list, a declaration file exports all that it declares.
  if (dialect === "declarations") return [namespace, "\nexport {};"];
  // The constant is not called `confold`: it would then be part of the file's declarations, and
  // need a type.
  const constant = `\n// The confold runtime, under the MIT licence.\n// prettier-ignore\nconst runtime = ${code};`;
  return dialect === "javascript" ? [constant] : [constant, namespace];
}

/** Prints all statements in one call, since ts-morph parses the file again after each change. */
export function printModule(module: Module, dialect: Dialect): string {
  const statements: (StatementStructures | string)[] = [];
  for (const { namespace: namespaceImport, from: moduleSpecifier, hasTypes } of module.imports) {
    if (hasTypes || dialect !== "declarations")
      statements.push({ kind: StructureKind.ImportDeclaration, namespaceImport, moduleSpecifier });
  }
  if (module.runtime) statements.push(...runtimeStatements(module.runtime, dialect));
  if (dialect !== "javascript") {
    statements.push(...module.aliases.map(aliasStatement));
    for (const declaration of module.interfaces) statements.push(interfaceStatement(declaration));
  }
  statements.push(...module.constants.map((constant) => constantStatement(constant, dialect)));
  // The shared config, which the functions `shared` and `setShared` read and write.
  if (dialect === "typescript") statements.push("\nlet current: LoadedConfig | undefined;");
  if (dialect === "javascript") statements.push("\nlet current;");
  statements.push(...module.functions.map((source) => functionStatement(source, dialect)));
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  return project.createSourceFile("config.ts", { statements }).getFullText();
}
