// Makes a production server load its config when it starts. The one hook that Next.js runs then, in
// a standalone build too, is `register` in the app's instrumentation file. The loader wraps that
// file, so that the check comes after the app's own `register`, which may call `setShared`.

import { existsSync } from "node:fs";
import path from "node:path";
import { outputName } from "../../../generator/emit/output-file.js";
import { stringLiteral } from "../../../generator/emit/typescript/syntax.js";
import { writeFiles } from "../../../runtime/disk/write.js";
import type { Layout } from "./layout.js";

/** The wrapper imports the app's own file with this query, which the loader leaves alone. */
export const UNWRAPPED = "?confold-unwrapped";

const EMPTY_HOOK = `// Next.js runs this when a server starts, and confold then checks the config.
// The file is yours to edit. withConfold creates it only if it is missing.
export function register() {
  // Nothing else needs to run yet.
}
`;

/** The app's instrumentation file, which is created if there is none. */
export async function ensureInstrumentation({
  root,
  extensions,
  extension,
}: Layout): Promise<string> {
  const named = (ending: string): string => path.join(root, `instrumentation.${ending}`);
  const existing = extensions.map(named).find(existsSync);
  if (!existing) await writeFiles([{ file: named(extension), content: EMPTY_HOOK }]);
  return existing ?? named(extension);
}

/** The code that stands in for the instrumentation file. `outputs` are the files to load. */
export function wrapInstrumentation(file: string, outputs: readonly string[]): string {
  const specifier = (target: string, query = ""): string =>
    stringLiteral(`./${outputName(path.dirname(file), target)}${query}`);
  const imports = outputs.map((output) => `await import(${specifier(output)})`);
  return `import * as app from ${specifier(file, UNWRAPPED)};
export * from ${specifier(file, UNWRAPPED)};

export async function register() {
  await { ...app }.register?.();
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { loadOrExit } = await import("confold/next/server");
    loadOrExit([${imports.join(", ")}]);
  }
}
`;
}
