import { error, put, warning, type Issue } from "../../runtime/core/internal.js";
import type { Document } from "../../runtime/layers/document.js";
import { hintedEnvironment, isBase, isTopLevel, isUsualName, stemOf } from "./names.js";

/** Lists for a folder whose names hint at environments. Other top-level files go into each. */
export function suggestEnvironments(files: readonly string[]): Record<string, string[]> {
  const shared = files.filter(
    (file) =>
      isTopLevel(file) && !hintedEnvironment(file) && !/example|sample|template/i.test(file),
  );
  const last = shared.filter((file) => /^overrides?$/i.test(stemOf(file)));
  const first = shared.filter((file) => !last.includes(file));
  const environments = {};
  const hinted = new Set(files.flatMap((file) => hintedEnvironment(file) ?? []));
  for (const name of hinted.size ? hinted : ["app"]) {
    // `development.docker` builds on `development`.
    const isPart = (file: string): boolean =>
      [name, name.split(".")[0]].includes(hintedEnvironment(file) ?? "");
    const parts = files.filter(isPart).sort((a, b) => a.length - b.length);
    put(environments, name, [...first, ...parts, ...last]);
  }
  return environments;
}

function suggestList(files: readonly string[]): string {
  const environments = suggestEnvironments(files);
  return `List each environment's files, lowest first, in confold.json: ${JSON.stringify({ environments })}`;
}

function looksSectioned({ layers }: Document): boolean {
  const fields = [...(layers[0]?.root.fields ?? [])];
  const usual = fields.filter(([name, node]) => isUsualName(name) && node.kind === "table");
  return usual.length > 1 || (usual.length === 1 && fields.some(([name]) => name === "default"));
}

/** Discovery never guesses silently: a folder that fits no layout gets the settings that would fit. */
export function checkLayout(
  files: readonly string[],
  documents: ReadonlyMap<string, Document>,
): Issue[] {
  const stray = files.filter((file) => !documents.has(file) && hintedEnvironment(file));
  if (stray.length) {
    const message = `No environment uses ${stray.join(", ")}, which by name would seem to belong to one.`;
    const hint = `Import it, or list it under "exclude". ${suggestList(files).replace("List", "Or list")}`;
    return [error("layout", message, { file: stray[0], hint })];
  }
  const top = files.filter(isTopLevel);
  if ([...documents.values()].some((document) => document.imports)) return [];
  const sectioned = top.find(
    (file) => !hintedEnvironment(file) && looksSectioned(documents.get(file) as Document),
  );
  if (sectioned && !top.some(hintedEnvironment)) {
    const hint = 'If they are environments, put { "layout": "sections" } in confold.json.';
    return [
      warning("layout", "Its top-level tables are named like environments, but are read as keys.", {
        file: sectioned,
        hint,
      }),
    ];
  }
  const unusual = top.find((file) => !isUsualName(stemOf(file)));
  if (top.length < 2 || !unusual || top.some(isBase)) return [];
  const message = `With no pp_imports and no base or default file, each of ${top.join(", ")} is an environment on its own.`;
  return [warning("layout", message, { file: unusual, hint: suggestList(files) })];
}
