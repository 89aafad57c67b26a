// Lets a command that needs only some environments go on, when another's file is still encrypted.

import { configError, ConfigError, isError, type Issue } from "../../runtime/core/internal.js";
import type { Chain, Discovery } from "./discover.js";
import type { Folder, ReadDocument } from "./folder.js";
import { isCommonEnvironmentName } from "./names.js";

/** True for the error of a file that a tool such as git-crypt has locked. */
export function isLockedError(issue: Issue): boolean {
  return issue.code === "still-encrypted" && isError(issue);
}

/** Stands in for a locked file. Its empty layer shows which chains it is in. */
export function lockedDocument(file: string): ReadDocument {
  const root = { kind: "table" as const, fields: new Map(), line: 1, column: 1 };
  const layers = [{ name: file, file, root, unset: [] }];
  return { file, imports: undefined, layers, warnings: [], looseComments: [] };
}

/**
 * Takes out the environments that read a locked file, and adds a warning for each such file.
 *
 * A file that only a locked one imports looks like an environment, and would make every key
 * optional. So unless `keepsLoose`, one with an unusual name and no imports goes too.
 */
export function withoutLocked(
  discovery: Discovery,
  { locked, settings }: Folder,
  keepsLoose: boolean,
  issues: Issue[],
): Discovery {
  const { chains, documents, variableMaps } = discovery;
  // A map of variables bears on every environment.
  if (variableMaps.some(({ file }) => locked.has(file)))
    throw new ConfigError([...locked.values()]);
  const reads = ({ layers }: Chain, file: string): boolean =>
    layers.some((each) => each.file === file);
  const usesImports = !settings.environments && documents.some(({ imports }) => imports);
  const isLocked = (chain: Chain): boolean => chain.layers.some(({ file }) => locked.has(file));
  const isLoose = (chain: Chain): boolean =>
    usesImports &&
    chain.layers.length === 1 &&
    !isCommonEnvironmentName(chain.name) &&
    !isLocked(chain);
  const named = chains.filter((chain) => keepsLoose || !isLoose(chain));
  const readable = named.filter((chain) => !isLocked(chain));
  if (!readable.length) throw configError("no-environments", "No environment can be read.");

  for (const [file, issue] of locked) {
    const names = named.filter((chain) => reads(chain, file)).map(({ name }) => name);
    const outcome = `So this leaves out ${names.join(", ")}, and any key or rule that no other environment has.`;
    issues.push({ ...issue, severity: "warning", message: `${issue.message} ${outcome}` });
  }
  return {
    ...discovery,
    chains: readable,
    documents: documents.filter(({ file }) => !locked.has(file)),
    environmentNames: named.map(({ name }) => name),
  };
}
