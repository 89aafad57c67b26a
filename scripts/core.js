// Builds `confold/runtime` as one minified file, since each further module costs start-up time.
import { mkdirSync, writeFileSync } from "node:fs";
import { buildSync, transform } from "esbuild";
import ts from "typescript";

export const parse = (file, text) => ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);

// Without template literals no line break has a meaning that git or prettier might change.
const SYNTAX = { target: "es2022", supported: { "template-literal": false } };

/**
 * A declaration in short lines, for tools that show the line of an error. Each is wrapped apart, so
 * that a short one keeps to one line, which `raise` in runtime/core/issue.ts relies on.
 */
async function wrap({ node, text }) {
  const { code } = await transform(text, { ...SYNTAX, minifyWhitespace: true, lineLimit: 100 });
  return { node, text: code.trimEnd() };
}

/** A standalone file holds this code as TypeScript, where `a<b>(c)` means something else. */
function refuseTypes(node) {
  if (node.typeArguments) throw new Error(`TypeScript would misread ${node.getText()}`);
  ts.forEachChild(node, refuseTypes);
}

/** The core's top-level declarations, and the minified name of each export. */
export async function minifyCore() {
  const { outputFiles } = buildSync({
    ...SYNTAX,
    entryPoints: ["runtime/core/index.ts"],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });
  const file = parse("runtime.ts", outputFiles[0].text);
  refuseTypes(file);
  const exports = {};
  const declarations = file.statements.flatMap((node) => {
    if (ts.isExportDeclaration(node)) {
      for (const { name, propertyName = name } of node.exportClause.elements)
        exports[name.text] = propertyName.text;
      return [];
    }
    const parts = ts.isVariableStatement(node)
      ? node.declarationList.declarations.map((each) => ({
          node: each,
          text: `var ${each.getText()};`,
        }))
      : [{ node, text: node.getText() }];
    if (!parts.every((part) => part.node.name?.text))
      throw new Error(`The core may only declare names at its top level: ${node.getText()}`);
    return parts;
  });
  return { declarations: await Promise.all(declarations.map(wrap)), exports };
}

const codeOf = ({ declarations }) => declarations.map(({ text }) => text).join("\n");

export function writeEsmCore(core) {
  const names = Object.entries(core.exports).map(([name, minified]) => `${minified} as ${name}`);
  writeFileSync("dist/runtime.js", `${codeOf(core)}\nexport{${names.join()}};\n`);
}

export function writeCommonJsCore(core) {
  const names = Object.entries(core.exports).map(([name, minified]) => `${name}:${minified}`);
  // With `__esModule`, a compiler's `import *` takes the exports as they are, and copies nothing.
  const exports = `module.exports={${names.join()}};\nObject.defineProperty(module.exports,"__esModule",{value:true});`;
  mkdirSync("dist/cjs", { recursive: true });
  writeFileSync("dist/cjs/runtime.js", `"use strict";\n${codeOf(core)}\n${exports}\n`);
}
