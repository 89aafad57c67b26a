import type { Load, LoadInputs } from "./state.js";

/** A load that holds the environment's prebuilt values, or none if a source gives the chain. */
export function startLoad(inputs: LoadInputs): Load {
  const prebuilt = inputs.prebuilt?.();
  return {
    fetchedSecrets: new Map(),
    ...inputs,
    values: prebuilt?.values ?? {},
    layers: [],
    issues: [],
    unchecked: new Set(prebuilt?.pending ?? Object.keys(inputs.shape().fields ?? {})),
    secretPaths: new Set(),
    references: inputs.missing && [],
    missing: inputs.missing && [],
  };
}
