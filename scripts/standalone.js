// Notes what each of the core's top-level declarations and types needs,
// so that `generate` can put just the needed ones in a standalone file without a bundler.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { parse } from "./core.js";

/** Every name below a node that is not a property's. A local one among them only keeps a part too many. */
function namesIn(node, names = new Set()) {
  const { parent } = node;
  const isLabel = parent.name === node && !ts.isShorthandPropertyAssignment(parent);
  if (ts.isIdentifier(node) && !isLabel) names.add(node.text);
  ts.forEachChild(node, (child) => void namesIn(child, names));
  return names;
}

function toParts(declarations) {
  const names = new Set(declarations.map(({ node }) => node.name.text));
  return declarations.map(({ node, text }) => ({
    name: node.name.text,
    needs: [...namesIn(node)].filter((name) => names.has(name)),
    text,
  }));
}

function typeParts() {
  const folder = "dist/runtime/core";
  const declarations = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".d.ts"))
    .sort()
    .flatMap((file) => [...parse(file, readFileSync(`${folder}/${file}`, "utf8")).statements])
    .filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
    .map((node) => ({
      node,
      text: node
        .getFullText()
        .trim()
        .replace(/^export /m, ""),
    }));
  return toParts(declarations);
}

/** `core` is what `minifyCore` gives. */
export function writeStandaloneParts({ declarations, exports }) {
  const parts = { code: toParts(declarations), exports, types: typeParts() };
  writeFileSync("dist/standalone.json", JSON.stringify(parts));
}
