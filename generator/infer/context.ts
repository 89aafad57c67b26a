import type { Issue } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import type { Chain } from "../discover/discover.js";

/** What inference knows of the folder as a whole. */
export class Inference {
  readonly chains: readonly Chain[];
  readonly interpolate: boolean;
  readonly issues: Issue[];
  /** Where each layer stands in the chain of each environment that has it. */
  private readonly positions = new Map<FileLayer, Map<string, number>>();

  constructor(chains: readonly Chain[], interpolate: boolean, issues: Issue[]) {
    this.chains = chains;
    this.interpolate = interpolate;
    this.issues = issues;
    for (const { name, layers } of chains) {
      for (const [index, layer] of layers.entries()) {
        this.positions.set(
          layer,
          (this.positions.get(layer) ?? new Map<string, number>()).set(name, index),
        );
      }
    }
  }

  /** None for a layer that only declares variable names. */
  environmentsOf(layer: FileLayer): string[] {
    return [...(this.positions.get(layer)?.keys() ?? [])];
  }

  isInChain(layer: FileLayer): boolean {
    return this.positions.has(layer);
  }

  /** Whether `later` overrides `earlier` in some environment. */
  overrides(later: FileLayer, earlier: FileLayer): boolean {
    return [...(this.positions.get(later) ?? [])].some(
      ([name, at]) => (this.positions.get(earlier)?.get(name) ?? at) < at,
    );
  }
}
