import { readFileSync } from "node:fs";
import path from "node:path";
import type { ts } from "ts-morph";
import { appRoot } from "../../generator/discover/upwards.js";

const known = new WeakMap<ts.SourceFile, boolean>();

function packageOf(file: string): unknown {
  try {
    const manifest = path.join(appRoot(path.dirname(file)), "package.json");
    return (JSON.parse(readFileSync(manifest, "utf8")) as { name?: unknown }).name;
  } catch {
    return undefined;
  }
}

/** Whether confold declares it. By the manifest, since a linked package may lie in any folder. */
export function isConfolds(declaration: ts.Node | undefined): boolean {
  const source = declaration?.getSourceFile();
  if (!source?.isDeclarationFile) return false;
  const answer = known.get(source) ?? packageOf(source.fileName) === "confold";
  known.set(source, answer);
  return answer;
}
