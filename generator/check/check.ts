// The check stage. In: the chains, and the keys with their types and rules. Out: each layer with
// its values converted, and each environment with its merged values and what a deploy must still
// supply.
//
// It runs the runtime's own merge and rules, so a build and a load cannot disagree.

import * as core from "../../runtime/core/internal.js";
import {
  emptyLoad,
  error,
  formatPath,
  isCelRule,
  isList,
  isSuppliedAtDeploy,
  mergeField,
  own,
  shapeAt,
  stackLayer,
  startsWith,
  valueAt,
  valuesFor,
  type Definition,
  type EnvironmentDefinition,
  type Issue,
  type Load,
  type Path,
  type RuleCheck,
  type Table,
} from "../../runtime/core/internal.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";
import { checkWithoutDeploy } from "../../runtime/layers/without-deploy.js";
import type { Chain, Discovery } from "../discover/discover.js";
import { keysBelow, type Key } from "../keys/key.js";
import { specOfRule } from "../tags/table.js";
import { convertLayers, type TypedLayer } from "./convert-layers.js";
import { needsOf, type Need, type OptionalTable } from "./needs.js";
import { mergeAcrossEnvironments } from "./report.js";
import { setDefaults } from "./template-defaults.js";
import { untaggedSecrets } from "./untagged-secrets.js";

/** The names of the rules in use whose check a definition must bring along: all but `required`. */
export function ruleNames(root: Key): string[] {
  const rules = [...keysBelow(root)].flatMap((key) => key.shape.rules ?? []);
  const names = new Set(rules.map((rule) => rule.name));
  return [...names].filter((name) => specOfRule(name).check).sort();
}

/**
 * The function that checks each of these rules. CEL is slow to import, so it is loaded only for a
 * folder that uses it.
 */
export async function loadRuleChecks(names: string[]): Promise<Record<string, RuleCheck>> {
  const cel = names.some(isCelRule) ? await import("../../runtime/cel/index.js") : {};
  const checks: Table = { ...core, ...cel };
  const checkOf = (name: string): RuleCheck =>
    checks[specOfRule(name).check as string] as RuleCheck;
  return Object.fromEntries(names.map((name) => [name, checkOf(name)]));
}

/** The keys that have a CEL rule. */
export function keysWithCel(root: Key): Key[] {
  const hasCel = ({ shape }: Key): boolean => !!shape.rules?.some(({ name }) => isCelRule(name));
  return [...keysBelow(root)].filter(hasCel);
}

/** The top-level keys that hold a CEL rule. A change to any other key may break such a rule. */
export function dependentKeys(root: Key): string[] {
  return [...new Set(keysWithCel(root).map(({ scope }) => scope[0] as string))];
}

/** An environment as far as the build can know it. */
export interface Environment extends Chain {
  /** The merged values, placeholders unresolved: what the generated file embeds. */
  values: Table;
  /** A load with no variables. Placeholders that need one are still templates in it. */
  load: Load;
  needs: Need[];
  optionalTables: OptionalTable[];
}

/** A chain as the runtime knows it. */
export function toEnvironmentDefinition(chain: Chain): EnvironmentDefinition {
  const { name, local, entries, layers } = chain;
  return { name, ...(local && { local }), entries, layers: layers.map((layer) => layer.name) };
}

/**
 * An `@env` in an item names a position. Once `pp_unset` has removed an item above it, its variable,
 * which may be a password, would go to another item.
 */
function refuseMovedVariables(load: Load, { file, unset }: FileLayer): void {
  for (const { path, ...position } of unset) {
    const listPath = path.slice(0, -1);
    const list = valueAt(load.values, listPath);
    const field = mergeField(shapeAt(load.shape(), listPath));
    if (!isList(list) || field === undefined) continue;
    const removed = list.findIndex((item) => String(own(item, field)) === path.at(-1));
    if (removed < 0 || removed === list.length - 1) continue;
    const isMoved = (at: Path = []): boolean =>
      startsWith(at, listPath) && Number(at[listPath.length]) >= removed;
    const [name] = load.definition.variables?.find(([, at]) => isMoved(at)) ?? [];
    if (!name) continue;
    const message = `Without ${formatPath(path)}, ${name} would set another item, since @env names a position.`;
    const hint = `Write \${${name}} as that item's value in place of the tag, or put the removed item last.`;
    load.issues.push(error("invalid-directive", message, { ...placeOfNode(file, position), hint }));
  }
}

/**
 * Runs the stage: it merges and checks every environment. A value that only a deploy can supply is
 * no issue here, and is listed in the environment's `needs`.
 */
export async function checkEnvironments(
  discovery: Discovery,
  definition: Definition,
  root: Key,
): Promise<{ layers: TypedLayer[]; environments: Environment[]; issues: Issue[] }> {
  const loadOf = (chain: Chain): Load =>
    emptyLoad(definition, toEnvironmentDefinition(chain), root.shape);
  // Converting takes a load, but does not depend on its environment.
  const converting = loadOf(discovery.chains[0] as Chain);
  const typedLayers = convertLayers(discovery, converting);
  setDefaults(root, discovery.chains, typedLayers, converting);

  const environments: Environment[] = [];
  const faults = new Map<string, Issue[]>();
  for (const chain of discovery.chains) {
    const merged = loadOf(chain);
    for (const layer of chain.layers) {
      const typed = typedLayers.get(layer) as TypedLayer;
      const values = valuesFor(chain.local, typed.values, typed.withheld);
      refuseMovedVariables(merged, layer);
      stackLayer(merged, { ...typed, values });
    }
    const { values } = merged;
    const layers = chain.layers.map((layer) => typedLayers.get(layer) as TypedLayer);
    const warnings = chain.local ? [] : untaggedSecrets(merged, layers, root);
    const load = await checkWithoutDeploy(merged);
    environments.push({
      ...chain,
      values,
      load,
      ...needsOf(load),
    });
    const ownFaults = load.issues.filter((issue) => !isSuppliedAtDeploy(issue));
    faults.set(chain.name, [...ownFaults, ...warnings]);
  }
  const issues = [...converting.issues, ...mergeAcrossEnvironments(faults)];
  return { layers: [...typedLayers.values()], environments, issues };
}
