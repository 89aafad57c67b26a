// The keys stage. In: the parsed layers of every chain. Out: one tree of all their keys, with each
// key's occurrences, tags, docs and environments, but no types yet.
//
// It also edits the layers, so that later stages see one name for each key: old `@alias` names and
// names in another letter case are replaced. Templates are set apart from the values.

import { createAliases, type Alias, type Issue } from "../../runtime/core/internal.js";
import { withTemplatesApart } from "../../runtime/layers/templates.js";
import type { Discovery } from "../discover/discover.js";
import { toEnvTagLayer, toSampleLayer } from "../discover/variable-map.js";
import { collectAliases, renameAliases } from "./aliases.js";
import { gatherKeys, type KeyTree, type Redirect } from "./gather.js";
import { matchOverrides } from "./overrides.js";
import { recordPresence } from "./presence.js";
import { checkTemplates } from "./template-checks.js";

/** Runs the stage. It gives the keys, and every `@alias` in the folder. */
export function buildKeys(
  discovery: Discovery,
  interpolate: boolean,
  issues: Issue[],
): KeyTree & { aliases: Alias[] } {
  const { chains, documents, variableMaps, mappings } = discovery;
  const used = new Set(chains.flatMap((chain) => chain.layers));
  const layers = documents
    .flatMap((document) => document.layers)
    .filter((layer) => used.has(layer));
  const redirectBy = (aliases: Alias[]): Redirect => {
    const renames = createAliases(aliases);
    return interpolate ? (path) => renames.redirect(path, () => undefined) : undefined;
  };

  // The keys are gathered twice: tags such as `@alias` and `@map` decide which names to replace,
  // and replacing them changes the keys. Only the second pass reports faults in comments.
  const asWritten = gatherKeys(layers, redirectBy([]), []).root;
  const aliases = collectAliases(asWritten, issues);
  for (const layer of layers) renameAliases(layer, aliases, issues);
  matchOverrides(chains, asWritten, issues, !mappings);
  if (!mappings)
    for (const layer of layers) layer.root = withTemplatesApart(layer.root, asWritten.shape);
  const mapLayers = variableMaps.flatMap((document) => document.layers);
  const envTagLayers = mapLayers.map((layer) =>
    mappings ? toSampleLayer(layer) : toEnvTagLayer(layer, issues),
  );
  const redirect = redirectBy(aliases);
  const tree = gatherKeys([...layers, ...envTagLayers], redirect, issues);
  checkTemplates(tree.root, chains, !mappings, issues);
  recordPresence(chains, tree.root, redirect);
  return { ...tree, aliases };
}
