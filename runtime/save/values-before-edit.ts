import { applyLayer, ConfigError, once, shapeOf, startLoad } from "../core/internal.js";
import type {
  Definition,
  EnvironmentDefinition,
  Layer,
  Load,
  SourceContext,
} from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import type { Format } from "../formats/parse.js";
import { files } from "../sources/files.js";
import { sharedLayers } from "./trial-load.js";

interface Folder {
  definition: Definition;
  environment: EnvironmentDefinition;
  dir: string;
  formats?: readonly Format[] | undefined;
}

/** What the files give before an edit, merged, and with their placeholders still in place. */
export interface ValuesBeforeEdit {
  shared: Load;
  withPrivate: Load;
}

export async function readValuesBeforeEdit(folder: Folder): Promise<ValuesBeforeEdit> {
  const { definition, environment, dir, formats } = folder;
  const common = { definition, env: {}, shape: once(() => shapeOf(definition)) };
  const context: SourceContext = {
    ...common,
    environment: environment.name,
    pathsOf: () => [],
    warn: () => undefined,
  };
  const stack = (layers: readonly Layer[]): Load => {
    const load = startLoad({ ...common, environment, options: {}, embedded: undefined });
    for (const layer of layers) applyLayer(load, { ...layer, source: "file" });
    return load;
  };
  const shared = stack(await sharedLayers(new DiskReader(), dir, formats, context));
  try {
    return { shared, withPrivate: stack((await files({ dir, formats }).read(context)) as Layer[]) };
  } catch (thrown) {
    // No load got a value from a private file that is broken.
    if (thrown instanceof ConfigError) return { shared, withPrivate: shared };
    throw thrown;
  }
}
