import { holdsTemplate, parsePath, stackLayer, valuesFor } from "../../runtime/core/internal.js";
import type {
  Definition,
  EnvironmentDefinition,
  Issue,
  Load,
  Shape,
  Table,
} from "../../runtime/core/internal.js";
import {
  checkWithoutDeploy,
  emptyLoad,
  isSuppliedAtDeploy,
} from "../../runtime/layers/without-deploy.js";
import type { Chain } from "../discover/discover.js";
import type { BuiltLayer } from "./convert-layers.js";
import { needsOf, type Need } from "./needs.js";

/** An environment as far as the build can know it. */
export interface Environment extends Chain {
  /** The merged values, placeholders unresolved: what the generated file embeds. */
  values: Table;
  /** A load with no variables. Placeholders that need one are still templates in it. */
  load: Load;
  needs: Need[];
  /** Top-level keys that a load must finish. */
  pending: string[];
}

/** A chain as the runtime knows it. */
export function toEnvironmentDefinition({
  name,
  local,
  entries,
  layers,
}: Chain): EnvironmentDefinition {
  return { name, ...(local && { local }), entries, layers: layers.map((layer) => layer.name) };
}

/** Runs the same merge and checks as a load, and sets aside what only a deploy can supply. */
export async function checkEnvironment(
  chain: Chain,
  layers: BuiltLayer[],
  definition: Definition,
  shape: Shape,
): Promise<[Environment, Issue[]]> {
  const merged = emptyLoad(definition, toEnvironmentDefinition(chain), shape);
  for (const layer of layers) {
    stackLayer(merged, { ...layer, values: valuesFor(chain.local, layer.values, layer.withheld) });
  }
  const { values } = merged;
  const { load, hasDeferredRules } = await checkWithoutDeploy(merged);

  const topKeyOf = ({ key = "" }: Issue): string => parsePath(key)?.[0] as string;
  const pending = new Set([
    ...Object.keys(values).filter((key) => holdsTemplate(values[key])),
    ...load.issues.filter(isSuppliedAtDeploy).map(topKeyOf),
    ...(hasDeferredRules ? (definition.dependent ?? []) : []),
  ]);
  return [
    { ...chain, values, load, needs: needsOf(load), pending: [...pending] },
    load.issues.filter((issue) => !isSuppliedAtDeploy(issue)),
  ];
}
