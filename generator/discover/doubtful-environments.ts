// Warns of an environment that discovery made of a file, where that is probably not what was meant.
// These are for the files layout with no `environments` setting, in which names decide everything.

import { warning, type Issue } from "../../runtime/core/internal.js";
import type { Document } from "../../runtime/layers/document.js";
import { isGenericName } from "../../runtime/layers/file-names.js";
import type { Chain } from "./discover.js";
import { foreignAmong, hasUsualName, isServiceAccount } from "./foreign-files.js";
import { environmentInPath, isBase, isCommonEnvironmentName } from "./names.js";

type Documents = ReadonlyMap<string, Document>;

function ownFile({ entries }: Chain): string {
  return entries.at(-1) as string;
}

/** Whether the environment's own file says what it builds on. */
function hasImports(chain: Chain, documents: Documents): boolean {
  return !!documents.get(ownFile(chain))?.imports;
}

const LONG_NAMES = new Map([
  ["prod", "production"],
  ["dev", "development"],
  ["stage", "staging"],
]);

/** Whether `name` reads as a variant of `parent`: `prod-eu`, `productionEU` or `eu-production`. */
function isVariantOf(name: string, parent: string): boolean {
  const wordsOf = (text: string): string =>
    text
      .replace(/([a-z])([A-Z])/g, "$1-$2")
      .toLowerCase()
      .split(/[._-]/)
      .map((word) => LONG_NAMES.get(word) ?? word)
      .join("-");
  const [variant, whole] = [wordsOf(name), wordsOf(parent)];
  if (variant.startsWith(`${whole}-`)) return true;
  // `pre-prod` and `non-prod` are environments of their own.
  const isApart = /(^|-)(pre|non|not)-/.test(variant);
  return isCommonEnvironmentName(parent) && variant.endsWith(`-${whole}`) && !isApart;
}

/** Each environment that is named after another, and yet does not inherit from it. */
function skippedParents(chains: readonly Chain[], documents: Documents): Issue[] {
  const parentOf = (chain: Chain): Chain | undefined => {
    if (hasImports(chain, documents)) return undefined;
    // With no base, `app.yaml` beside `app-prod.yaml` is another layout, which has its own warning.
    const mayBeParent = ({ name, layers }: Chain): boolean =>
      layers.length > 1 || isCommonEnvironmentName(name);
    const parents = chains.filter(
      (other) => mayBeParent(other) && isVariantOf(chain.name, other.name),
    );
    return parents.sort((a, b) => b.name.length - a.name.length)[0];
  };
  const meantEntries = (chain: Chain): string[] => {
    const parent = parentOf(chain);
    return parent ? [...meantEntries(parent), ownFile(chain)] : chain.entries;
  };
  // The first `pp_imports` in a folder would stop all its other files from inheriting the base.
  const usesImports = [...documents.values()].some(({ imports }) => imports);
  const environments = Object.fromEntries(chains.map((each) => [each.name, meantEntries(each)]));
  return chains.flatMap((chain) => {
    const parent = parentOf(chain);
    if (!parent) return [];
    const message = `The environment ${chain.name} does not inherit from ${ownFile(parent)}, although it is named after it.`;
    const hint = usesImports
      ? `If it should, give it pp_imports: ${JSON.stringify([ownFile(parent)])}.`
      : `If it should, put this in confold.json: ${JSON.stringify({ environments })}`;
    return warning("skipped-parent", message, { file: ownFile(chain), hint });
  });
}

/** Each environment whose file shares no key with the base, or with any usual environment. */
function foreignFiles(chains: readonly Chain[], documents: Documents): Issue[] {
  const isUsual = (file: string): boolean =>
    isBase(file) || hasUsualName(file) || environmentInPath(file) !== undefined;
  const candidates = chains
    .filter((chain) => !isUsual(ownFile(chain)) && !hasImports(chain, documents))
    .map((chain) => documents.get(ownFile(chain)) as Document)
    .filter(({ layers }) => !layers.some(({ unset }) => unset.length));
  const accounts = chains
    .filter(({ name }) => !isCommonEnvironmentName(name))
    .map((chain) => documents.get(ownFile(chain)) as Document)
    .filter((each) => !isBase(each.file) && isServiceAccount(each));
  const known = [...documents.values()].filter(
    (each) => !candidates.includes(each) && !accounts.includes(each),
  );
  if (!known.some(({ layers }) => layers.some(({ root }) => root.fields.size))) return [];
  // A key in another letter case overrides the inherited one.
  const unrelated = foreignAmong(candidates, known, (key) => key.toLowerCase());
  // Where the other files have an account's keys too, the account is the config.
  const strayAccounts = known.some(isServiceAccount) ? [] : accounts.map(({ file }) => file);
  return [...new Set([...unrelated, ...strayAccounts])].map((file) => {
    const cause = unrelated.includes(file)
      ? "It shares no key with the other files"
      : "It looks like a service account's key";
    const message = `${cause}, and yet is embedded as an environment.`;
    const hint = 'If it is no config, move it away or list it under "exclude" in confold.json.';
    return warning("foreign-file", message, { file, hint });
  });
}

/** A base and one file with an unusual name, which then needs no selecting, even in production. */
function soleEnvironment(chains: readonly Chain[], documents: Documents): Issue[] {
  const [chain, other] = chains;
  if (!chain || other || isCommonEnvironmentName(chain.name)) return [];
  const file = ownFile(chain);
  const base = chain.layers.find((layer) => isBase(layer.file))?.file;
  // An `app.yaml` that imports its base is one config in two files.
  const isWhole = isBase(file) || (isGenericName(chain.name) && hasImports(chain, documents));
  if (base === undefined || isWhole) return [];
  const message = `${chain.name} is the only environment, so it loads on top of ${base} even when NODE_ENV is production.`;
  const hint =
    'If that is not meant, add a file for production, even an empty one. If it is, list it under "environments" in confold.json.';
  return [warning("sole-environment", message, { file, hint })];
}

export function doubtfulEnvironments(chains: readonly Chain[], documents: Documents): Issue[] {
  return [
    ...skippedParents(chains, documents),
    ...foreignFiles(chains, documents),
    ...soleEnvironment(chains, documents),
  ];
}
