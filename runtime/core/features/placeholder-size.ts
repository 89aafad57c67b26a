import { valueAt, type Path } from "../data/path.js";
import { isTemplate, own, type Table } from "../data/table.js";
import { MAX_DEPTH, MAX_VALUES } from "../limits.js";
import { parseTemplate, placeholdersIn } from "./placeholder-syntax.js";

/**
 * The template at which references would pass the limit on values. Lists that refer to lists can
 * grow exponentially, so their sizes are counted before anything is expanded.
 */
export function pastValueLimit(root: Table, templates: readonly Path[]): Path | undefined {
  const sizes = new Map<unknown, number>();
  // A path that goes through a template counts as all of that template.
  const stepInto = (value: unknown, step: Path[number]): unknown =>
    isTemplate(value) ? value : own(value, step);

  const sizeOf = (value: unknown, depth: number): number => {
    if (!value || typeof value !== "object" || depth > MAX_DEPTH * 2) return 1;
    if (sizes.has(value)) return sizes.get(value) as number;
    // A loop of references finds this size, and is reported when it is resolved.
    sizes.set(value, 1);
    const parts = isTemplate(value) ? parseTemplate(value.text) : undefined;
    // Only a lone reference can give a list or table. Among other parts it is one piece of text.
    const targets = placeholdersIn(parts?.length === 1 ? parts : []).map((part) =>
      part.kind === "key" ? part.path.reduce(stepInto, root) : "",
    );
    let size = parts ? 0 : 1;
    for (const target of parts ? targets : Object.values(value)) size += sizeOf(target, depth + 1);
    sizes.set(value, size);
    return size;
  };

  let total = 0;
  for (const path of templates) {
    total += sizeOf(valueAt(root, path), 0);
    if (total > MAX_VALUES) return path;
  }
  return undefined;
}
