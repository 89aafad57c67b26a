// Follows `pp_imports`, for the build and for `files()`.
import { closest, didYouMean, error, MAX_DEPTH, throwErrors } from "../core/internal.js";
import type { Issue, IssueCode, IssueDetails, Steps } from "../core/internal.js";
import { placeOfNode, type Import } from "./document.js";
import { splitPackagePath } from "./package-files.js";

interface Importer {
  /** Where it lies, if it is read from disk at load. */
  path?: string | undefined;
  imports?: readonly Import[] | undefined;
}

function hintForImport({ written = "" }: Import): string {
  const [name] = splitPackagePath(written) ?? [];
  const relative = "An import is relative to the file that holds it.";
  return name
    ? `${relative} If ${name} is a package, see that it is installed and has this file.`
    : relative;
}

/**
 * The files that `entries` reach, lowest first: imports in order, depth first, then the file
 * itself.
 * A file reached twice keeps its first place. `open` gives undefined for a file that does not
 * exist, and `known` names the files to suggest in its place.
 */
export function* readChain<T extends Importer>(
  entries: readonly string[],
  open: (file: string) => Steps<T | undefined>,
  known: readonly string[] = [],
): Steps<T[]> {
  const chain: T[] = [];
  const seen = new Set<string>();
  const issues: Issue[] = [];

  function* visit(wanted: Import, trail: string[], importerPath?: string): Steps<void> {
    const { file } = wanted;
    const importer = trail.at(-1);
    const route = (): string => [...trail, file].join(" -> ");
    const refuse = (code: IssueCode, message: string, advice: IssueDetails): void => {
      const place = importer === undefined ? {} : placeOfNode(importer, wanted);
      const onDisk = importerPath === undefined ? {} : { path: importerPath };
      issues.push(error(code, message, { ...place, ...onDisk, ...advice }));
    };
    if (trail.includes(file)) {
      const hint = "Remove one of these imports.";
      refuse("import-cycle", `Imports form a cycle: ${route()}.`, { hint });
      return;
    }
    if (seen.has(file)) return;
    seen.add(file);
    if (trail.length > MAX_DEPTH) {
      const hint = "Import the files side by side.";
      refuse("limit", `Imports nest deeper than the limit of ${MAX_DEPTH}.`, { hint });
      return;
    }
    const document = yield* open(file);
    if (!document) {
      const message = `${file} does not exist${importer ? ` (${route()})` : ""}.`;
      const hint = importer ? hintForImport(wanted) : "Create it, or correct the name.";
      refuse("missing-import", message, didYouMean(closest(file, known), hint));
      return;
    }
    for (const next of document.imports ?? [])
      if (!next.isGlob) yield* visit(next, [...trail, file], document.path);
    chain.push(document);
  }

  for (const file of entries) yield* visit({ file }, []);
  throwErrors(issues);
  return chain;
}
