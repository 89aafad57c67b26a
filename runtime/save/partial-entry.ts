// A tool's defaults and its user's file often share a name, such as `config.yaml`. A save must tell
// the two apart, since only the user's file may take a secret.
import { isTable, merge, nest, own } from "../core/internal.js";
import type { Definition, Shape, SourceContext, Table } from "../core/internal.js";
import { chainLayers, embeddedFiles, type ChainFile } from "../layers/chain-files.js";

/** Whether `file` holds the defaults of a tool: it is in the chain of a lone environment. */
export function holdsDefaults(file: string, { environments, only }: Definition): boolean {
  const [environment, other] = environments;
  return !other && only !== undefined && !!environment?.layers.includes(file);
}

function valuesOf(file: ChainFile, context: SourceContext): Table {
  const values: Table = {};
  for (const { path = [], values: more } of chainLayers([file], context))
    merge(values, nest(path, more), undefined, undefined);
  return values;
}

/** Whether `given` leaves out a key that `defaults` has, and that may not be missing. */
function lacksKey(given: unknown, defaults: unknown, shape: Shape): boolean {
  if (!isTable(given) || !isTable(defaults)) return false;
  return Object.entries(shape.fields ?? {}).some(([key, field]) => {
    if (own(defaults, key) === undefined) return false;
    if (own(given, key) === undefined) return !field.optional;
    return lacksKey(own(given, key), own(defaults, key), field);
  });
}

/** Whether an entry on disk has the name of the defaults, and too few keys to stand in for them. */
export function isPartialEntry(entry: ChainFile, context: SourceContext): boolean {
  // A file with imports says for itself where its other keys come from.
  const hasOwnBase = entry.imports?.some(({ isGlob, isMatch }) => !isGlob && !isMatch);
  if (!entry.path || hasOwnBase || !holdsDefaults(entry.file, context.definition)) return false;
  const defaults = embeddedFiles(context)().get(entry.file);
  return (
    !!defaults && lacksKey(valuesOf(entry, context), valuesOf(defaults, context), context.shape())
  );
}
