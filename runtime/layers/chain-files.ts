// The files of a chain at load, and the layers that they give. This file has the embedded ones, and
// disk-files.ts those on disk.
import { contentsOf, merge, nest, once, placeholders, setAt } from "../core/internal.js";
import type {
  Definition,
  EnvironmentDefinition,
  Layer,
  SourceContext,
  Steps,
  Table,
} from "../core/internal.js";
import { layersFor, type Import } from "./document.js";
import { environmentOf } from "./file-layers.js";
import { globIn } from "./import-globs.js";

/** A file of a chain, from the disk or the generated code. */
export interface ChainFile {
  file: string;
  /** Where it lies. Undefined for an embedded file. */
  path?: string;
  imports: Import[] | undefined;
  /** One, or one for each section. Only those that the environment uses are converted. */
  parts: { section: string | undefined; layers(inherited: Table): Layer[] }[];
}

export type OpenFile = (file: string) => Steps<ChainFile | undefined>;

/** Stands in for a file that is to add nothing to a chain. */
export function emptyFile(file: string): ChainFile {
  return { file, imports: undefined, parts: [] };
}

/** Those of `files` that `open` finds. */
export function* existingFiles(files: readonly string[], open: OpenFile): Steps<string[]> {
  const found: string[] = [];
  for (const file of files) if (yield* open(file)) found.push(file);
  return found;
}

/** The files that gave an environment's layers at build time. */
export function filesOf({ layers }: EnvironmentDefinition, { layout }: Definition): string[] {
  // In the sections layout, a layer's name is `file#section`.
  return layers.map((name) => (layout ? name.replace(/#[^#]*$/, "") : name));
}

/** Every file that the build has put in some chain. */
export function builtFiles(definition: Definition): Set<string> {
  const { environments } = definition;
  return new Set(environments.flatMap((each) => [...each.entries, ...filesOf(each, definition)]));
}

/** The layers that the environment takes from a chain of files, lowest first. */
export function chainLayers(chain: readonly ChainFile[], context: SourceContext): Layer[] {
  let reached: string | undefined;
  // A file without sections must win over all that it imports. So once the chain has reached the
  // environment's own section, such a file counts as a part of that section.
  const parts = chain
    .flatMap((file) => file.parts)
    .map((part) => {
      if (part.section === context.environment) reached = part.section;
      return { ...part, section: part.section ?? reached };
    });
  // What the layers so far have set, since a bare `key:` over an inherited table changes nothing.
  const inherited: Table = {};
  return layersFor(parts, context.environment).flatMap((part) => {
    const layers = part.layers(inherited);
    for (const { unset = [], path = [], values } of layers) {
      for (const each of unset) setAt(inherited, each, undefined);
      merge(inherited, nest(path, values), undefined, undefined);
    }
    return layers;
  });
}

/**
 * In the sections layout, a file with no section in use is not embedded, so its imports are
 * unknown. It gets an entry that imports the files which the build had read before it, which keeps
 * their order.
 */
function addFilesWithoutValues(
  files: Map<string, ChainFile>,
  environment: EnvironmentDefinition,
): void {
  const earlier: Import[] = [];
  const standIn = (file: string): void => {
    if (!files.has(file)) files.set(file, { file, imports: [...earlier], parts: [] });
  };
  for (const [file, { imports = [] }] of [...files]) {
    for (const each of imports) if (!globIn(each.file, file)) standIn(each.file);
    if (environment.layers.some((name) => name.startsWith(`${file}#`))) earlier.push({ file });
  }
  environment.entries.forEach(standIn);
}

/** The embedded files by name, decoded when first asked for. */
export function embeddedFiles(context: SourceContext): () => Map<string, ChainFile> {
  return once(() => {
    const files = new Map<string, ChainFile>();
    for (const layer of contentsOf(context.definition).layers(environmentOf(context))) {
      const { name, file, imports } = layer;
      const found: ChainFile = files.get(file) ?? {
        file,
        imports: imports?.map((to) => ({ file: to })),
        parts: [],
      };
      const section = name === file ? undefined : name.slice(file.length + 1);
      found.parts.push({ section, layers: () => [{ ...layer, placeholders }] });
      files.set(file, found);
    }
    if (context.definition.layout && files.size)
      addFilesWithoutValues(files, environmentOf(context));
    return files;
  });
}
