import type { Issue } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import type { Chain } from "../discover/discover.js";
import { isNodeConfig, type Settings } from "../discover/settings.js";

/** What inference knows of the folder as a whole, and where it puts its issues. */
export class InferContext {
  readonly chains: readonly Chain[];
  /** The names of the chains. */
  readonly environments: string[];
  readonly interpolate: boolean;
  /** True in the node-config layout, where a value in a file keeps the type that it is written in. */
  readonly keepsTypes: boolean;
  readonly issues: Issue[];
  /** Where each layer stands in the chain of each environment that has it. */
  private readonly positions = new Map<FileLayer, Map<string, number>>();

  constructor(chains: readonly Chain[], settings: Settings, issues: Issue[]) {
    this.chains = chains;
    this.environments = chains.map(({ name }) => name);
    this.interpolate = settings.interpolate;
    this.keepsTypes = isNodeConfig(settings);
    this.issues = issues;
    for (const { name, layers } of chains) {
      for (const [index, layer] of layers.entries()) {
        const byEnvironment = this.positions.get(layer) ?? new Map<string, number>();
        this.positions.set(layer, byEnvironment.set(name, index));
      }
    }
  }

  /** The environments whose chain includes the layer. */
  environmentsOf(layer: FileLayer): string[] {
    return [...(this.positions.get(layer)?.keys() ?? [])];
  }

  /** False only for a layer from `custom-environment-variables`, which just names variables. */
  isInChain(layer: FileLayer): boolean {
    return this.positions.has(layer);
  }

  /** Whether `later` overrides `earlier` in some environment. */
  overrides(later: FileLayer, earlier: FileLayer): boolean {
    const ofEarlier = this.positions.get(earlier);
    const ofLater = [...(this.positions.get(later) ?? [])];
    return ofLater.some(([name, index]) => (ofEarlier?.get(name) ?? Infinity) < index);
  }
}
