// Parses a file or text that is read at load, and not at build time.
import { childShape, wait, type SourceContext, type Steps } from "../core/internal.js";
import { parseFile, type ParseOptions } from "../formats/parse.js";
import type { TableNode } from "../formats/read/node.js";
import { DEFAULT_SECTION, toDocument, type Document } from "./document.js";

export interface DocumentOptions extends ParseOptions {
  /** True for text or a file from outside the config folder, which need not have sections. */
  isOutside?: boolean | undefined;
  /** True for the entry of `files()`, which need not have sections if it starts with a key. */
  isEntry?: boolean | undefined;
}

type Keys = Pick<SourceContext, "definition" | "shape">;

function sectionNames({ definition }: Keys): string[] {
  return [DEFAULT_SECTION, ...definition.environments.map(({ name }) => name)];
}

function hasSections({ fields }: TableNode, context: Keys): boolean {
  return sectionNames(context).some(
    (name) => fields.has(name) && !childShape(context.shape(), name),
  );
}

/**
 * Whether an entry in the sections layout gives its keys without a section around them. It must
 * name a key, since it may also hold just the section of an environment that the output lacks.
 */
export function isFlatEntry(root: TableNode, context: Keys): boolean {
  const sections = sectionNames(context);
  const names = [...root.fields.keys()];
  const isKey = (name: string): boolean => !!childShape(context.shape(), name);
  return names.some(isKey) && !names.some((name) => sections.includes(name));
}

export function* readDocument(
  content: Uint8Array | string,
  options: DocumentOptions,
  context: SourceContext,
): Steps<Document> {
  const { root, warnings } = yield* wait(parseFile(content, options));
  for (const issue of warnings) context.warn(issue);
  const { layout } = context.definition;
  const isFlat =
    layout &&
    (options.isOutside
      ? !hasSections(root, context)
      : options.isEntry && isFlatEntry(root, context));
  return toDocument(options.file, root, isFlat ? undefined : layout);
}
