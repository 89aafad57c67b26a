import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";
import type { StatementStructures } from "ts-morph";
import type { Dialect } from "./dialects.js";
import type { Constant, FunctionDeclaration, Module } from "./module.js";
import type { InlineRuntime } from "./standalone.js";

// An import would first scan all of ts-morph for its exports, which adds a third to its loading.
const { Project, StructureKind, VariableDeclarationKind } = createRequire(import.meta.url)(
  "ts-morph",
) as typeof TsMorph;

function docsOf(text: string | undefined): string[] {
  // A leading line break makes ts-morph open the comment on a line of its own.
  return text ? [text.includes("\n") ? `\n${text}` : text] : [];
}

function typeStatements({ aliases, interfaces }: Module): StatementStructures[] {
  return [
    ...aliases.map(({ name, type, docs }): StatementStructures => ({
      kind: StructureKind.TypeAlias,
      isExported: true,
      name,
      type,
      docs: docsOf(docs),
    })),
    ...interfaces.map(({ name, docs, properties }): StatementStructures => ({
      kind: StructureKind.Interface,
      isExported: true,
      name,
      docs: docsOf(docs),
      properties: properties.map((each) => ({
        name: each.name,
        type: each.type,
        isReadonly: true,
        hasQuestionToken: !!each.optional,
        docs: docsOf(each.docs),
      })),
    })),
  ];
}

function constantStatement(
  { name, docs, type, value, asserted }: Constant,
  dialect: Dialect,
): StatementStructures {
  const initializer = asserted && dialect === "typescript" ? `${value} as ${type}` : value;
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    isExported: true,
    hasDeclareKeyword: dialect === "declarations",
    docs: docsOf(docs),
    declarations: [
      {
        name,
        ...(dialect !== "javascript" && { type }),
        ...(dialect !== "declarations" && { initializer }),
      },
    ],
  };
}

function functionStatement(
  { name, docs, typeParameter, parameter, returns, body }: FunctionDeclaration,
  dialect: Dialect,
): StatementStructures {
  const isTyped = dialect !== "javascript";
  return {
    kind: StructureKind.Function,
    isExported: true,
    hasDeclareKeyword: dialect === "declarations",
    name,
    docs: docsOf(docs),
    parameters: parameter
      ? [
          {
            name: parameter.name,
            ...(isTyped && { type: parameter.type, hasQuestionToken: !!parameter.optional }),
          },
        ]
      : [],
    ...(isTyped && { returnType: returns, typeParameters: typeParameter ? [typeParameter] : [] }),
    ...(dialect !== "declarations" && { statements: [body] }),
  };
}

function runtimeStatements({ code, types }: InlineRuntime, dialect: Dialect): string[] {
  const namespace = `\ndeclare namespace confold {\n${types}\n}`;
  // Without an export list, a declaration file exports all that it declares.
  if (dialect === "declarations") return [namespace, "\nexport {};"];
  // Under the namespace's name, it would be part of the file's declarations, and need a type.
  const constant = `\n// The confold runtime, under the MIT licence.\n// prettier-ignore\nconst runtime = ${code};`;
  return dialect === "javascript" ? [constant] : [constant, namespace];
}

/** One call for the whole file: ts-morph parses it again after each change. */
export function printModule(module: Module, dialect: Dialect): string {
  const spaced = (statement: StatementStructures): StatementStructures => ({
    ...statement,
    leadingTrivia: (writer) => writer.blankLineIfLastNot(),
  });
  const current = `\nlet current${dialect === "typescript" ? ": LoadedConfig | undefined" : ""};`;
  const statements: (StatementStructures | string)[] = [
    ...module.imports
      .filter(({ hasTypes }) => hasTypes || dialect !== "declarations")
      .map(({ namespace, from }): StatementStructures => ({
        kind: StructureKind.ImportDeclaration,
        namespaceImport: namespace,
        moduleSpecifier: from,
      })),
    ...(module.runtime ? runtimeStatements(module.runtime, dialect) : []),
    ...(dialect === "javascript" ? [] : typeStatements(module).map(spaced)),
    ...module.constants.map((constant) => spaced(constantStatement(constant, dialect))),
    ...(dialect === "declarations" ? [] : [current]),
    ...module.functions.map((each) => spaced(functionStatement(each, dialect))),
  ];
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  return project.createSourceFile("config.ts", { statements }).getFullText();
}
