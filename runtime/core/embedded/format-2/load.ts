// The `load` and `loadAsync` that a file of format 2 calls.
import type { LoadedConfig, LoadOptions } from "../../api.js";
import type { Definition, Types } from "../../definition.js";
import { open } from "../../load/load.js";
import { runAsync, runSync } from "../../steps.js";
import { readFormat2 } from "./read.js";

export function loadV2<T extends Types>(
  definition: Definition<T>,
  options?: LoadOptions<T>,
): LoadedConfig<T> {
  return runSync(open(readFormat2, definition, options));
}

export function loadAsyncV2<T extends Types>(
  definition: Definition<T>,
  options?: LoadOptions<T>,
): Promise<LoadedConfig<T>> {
  return runAsync(open(readFormat2, definition, options));
}
