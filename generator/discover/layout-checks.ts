// Notices a folder whose files are arranged in a way that discovery would misread, and suggests the
// settings that would fit it.

import { error, put, warning, type Issue } from "../../runtime/core/internal.js";
import type { Document } from "../../runtime/layers/document.js";
import { environmentInPath, isBase, isCommonEnvironmentName, isTopLevel, stemOf } from "./names.js";

/**
 * A value for the `environments` setting, guessed from the files' names. Top-level files that name
 * no environment go into every chain: `overrides.*` last, and the others first.
 */
export function suggestEnvironments(files: readonly string[]): Record<string, string[]> {
  const unnamed = files.filter((file) => isTopLevel(file) && !environmentInPath(file));
  const shared = unnamed.filter((file) => !/example|sample|template/i.test(file));
  const last = shared.filter((file) => /^overrides?$/i.test(stemOf(file)));
  const first = shared.filter((file) => !last.includes(file));
  const environments = {};
  const names = new Set(files.map(environmentInPath).filter((name) => name !== undefined));
  for (const name of names.size ? names : ["app"]) {
    // `development.docker` builds on `development`.
    const lineage = [name, name.split(".")[0]];
    const ownFiles = files.filter((file) => lineage.includes(environmentInPath(file) ?? ""));
    ownFiles.sort((a, b) => a.length - b.length);
    put(environments, name, [...first, ...ownFiles, ...last]);
  }
  return environments;
}

function listingHint(files: readonly string[]): string {
  const environments = suggestEnvironments(files);
  return `List each environment's files, lowest first, in confold.json: ${JSON.stringify({ environments })}`;
}

/** Whether a file's top-level tables are named like environments: `[dev]` and `[prod]`. */
function looksSectioned({ layers }: Document): boolean {
  const fields = [...(layers[0]?.root.fields ?? [])];
  const sections = fields.filter(
    ([name, node]) => isCommonEnvironmentName(name) && node.kind === "table",
  );
  return (
    sections.length > 1 || (sections.length === 1 && fields.some(([name]) => name === "default"))
  );
}

/** Reports a folder that fits no layout. `files` could be layers, and `documents` were read. */
export function checkLayout(
  files: readonly string[],
  documents: ReadonlyMap<string, Document>,
): Issue[] {
  const unused = files.filter((file) => !documents.has(file) && environmentInPath(file));
  if (unused.length) {
    const message = `No environment uses ${unused.join(", ")}, which by name would seem to belong to one.`;
    const hint = `Import it, or list it under "exclude". ${listingHint(files).replace("List", "Or list")}`;
    return [error("layout", message, { file: unused[0], hint })];
  }
  const topFiles = files.filter(isTopLevel);
  // A folder that uses `pp_imports` has spelled out its chains.
  if ([...documents.values()].some((document) => document.imports)) return [];
  const sectioned = topFiles.find(
    (file) => !environmentInPath(file) && looksSectioned(documents.get(file) as Document),
  );
  if (sectioned && !topFiles.some(environmentInPath)) {
    const message = "Its top-level tables are named like environments, but are read as keys.";
    const hint = 'If they are environments, put { "layout": "sections" } in confold.json.';
    return [warning("layout", message, { file: sectioned, hint })];
  }
  const oddlyNamed = topFiles.find((file) => !isCommonEnvironmentName(stemOf(file)));
  if (topFiles.length < 2 || !oddlyNamed || topFiles.some(isBase)) return [];
  const message = `With no pp_imports and no base or default file, each of ${topFiles.join(", ")} is an environment on its own.`;
  return [warning("layout", message, { file: oddlyNamed, hint: listingHint(files) })];
}
