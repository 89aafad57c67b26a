import { didYouMean, error, isWithin, parsePath, throwErrors } from "../core/internal.js";
import type { Issue, IssueDetails, Path, Place } from "../core/internal.js";
import type { Node, TableNode } from "../formats/read/node.js";

export const IMPORTS = "pp_imports";
export const UNSET = "pp_unset";
export const DEFAULT_SECTION = "default";

export interface Import {
  /** Relative to the config folder, with forward slashes. */
  file: string;
  line?: number;
  column?: number;
}

/** What one file, or one section of it, sets and removes. */
export interface FileLayer {
  /** The file, plus `#section` in the sections layout. */
  name: string;
  file: string;
  section?: string;
  root: TableNode;
  unset: { path: Path; line: number; column: number }[];
}

/** A config file with its directives taken out of its values. */
export interface Document {
  file: string;
  /** Undefined if the file has no `pp_imports`. */
  imports: Import[] | undefined;
  layers: FileLayer[];
}

export function placeOfNode(file: string, { line, column }: Omit<Place, "file">): Place {
  return line ? { file, line, column } : { file };
}

/** `written`, as a path from the config folder rather than from the file `from`. */
export function resolveImport(from: string, written: string): string {
  const parts = from.split("/").slice(0, -1);
  for (const part of written.split(/[\\/]/)) {
    if (part === ".." && parts.length && parts.at(-1) !== "..") parts.pop();
    else if (part && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** A section less what it takes from `default` by `<<: *default`, which it inherits anyway. */
function withoutShared(section: TableNode, defaults: Node | undefined): TableNode {
  const isOwn = ([key, node]: [string, Node]): boolean =>
    defaults?.kind !== "table" || defaults.fields.get(key) !== node;
  return { ...section, fields: new Map([...section.fields].filter(isOwn)) };
}

class DocumentReader {
  readonly issues: Issue[] = [];
  private readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  imports(node: Node): Import[] {
    return this.texts(node, IMPORTS, '["base.yaml"]').flatMap(({ text, line, column }) => {
      if (!/^([\\/]|[a-z]:)/i.test(text))
        return { file: resolveImport(this.file, text), line, column };
      this.refuse(
        { line, column },
        "An import cannot be an absolute path.",
        "Give it relative to this file.",
      );
      return [];
    });
  }

  layer(table: TableNode, section?: string): FileLayer {
    const fields = new Map(table.fields);
    const directive = fields.get(UNSET);
    fields.delete(UNSET);
    if (section === undefined) fields.delete(IMPORTS);
    const root = { ...table, fields };
    this.refuseBuried(root);
    for (const [key, node] of fields) {
      const meant =
        /^pp[_-]?/i.test(key) &&
        [IMPORTS, UNSET].find((name) => key !== name && isWithin(key.toLowerCase(), name, 2));
      if (meant) this.refuse(node, `${key} is not a directive.`, didYouMean(meant));
    }
    const unset = (directive ? this.texts(directive, UNSET, '["aws.endpoint"]') : []).flatMap(
      ({ text, line, column }) => {
        const path = parsePath(text);
        if (path?.every((step) => typeof step === "string")) return { path, line, column };
        const hint =
          "Name a key, as in aws.endpoint. To drop an item, give the list again without it.";
        this.refuse({ line, column }, `${UNSET} takes paths of keys.`, hint);
        return [];
      },
    );
    const { file } = this;
    return section === undefined
      ? { name: file, file, root, unset }
      : { name: `${file}#${section}`, file, section, root, unset };
  }

  sections(root: TableNode): FileLayer[] {
    return [...root.fields].flatMap(([name, node]) => {
      if (name === IMPORTS) return [];
      if (node.kind === "table")
        return this.layer(
          name === DEFAULT_SECTION ? node : withoutShared(node, root.fields.get(DEFAULT_SECTION)),
          name,
        );
      const { line, column } = node;
      if (node.kind === "scalar" && node.raw === "")
        return this.layer({ kind: "table", line, column, fields: new Map() }, name);
      const message = `In the sections layout, ${name} must be a table: default or an environment.`;
      this.issues.push(
        error("layout", message, {
          ...placeOfNode(this.file, node),
          hint: "Move it into a section.",
        }),
      );
      return [];
    });
  }

  /** In TOML, a directive written below a `[table]` line lands in that table. */
  private refuseBuried(node: Node): void {
    if (node.kind !== "table") return;
    for (const [key, child] of node.fields) {
      if (key !== IMPORTS && key !== UNSET) this.refuseBuried(child);
      else
        this.refuse(
          child,
          `${key} has no effect inside a table.`,
          "Move it to the top of the file.",
        );
    }
  }

  private texts(
    node: Node,
    directive: string,
    example: string,
  ): { text: string; line: number; column: number }[] {
    if (node.kind === "scalar" && node.raw === "") return [];
    return (node.kind === "list" ? node.items : [node]).flatMap((item) => {
      if (item.kind === "scalar" && typeof item.value === "string" && item.value.trim()) {
        const texts = item.untyped
          ? item.value.split(",").map((text) => text.trim())
          : [item.value];
        return texts.map((text) => ({ text, line: item.line, column: item.column }));
      }
      this.refuse(
        item,
        `${directive} must be a path or a list of paths.`,
        `For example: ${example}.`,
      );
      return [];
    });
  }

  private refuse(at: Omit<Place, "file">, message: string, advice: string | IssueDetails): void {
    const details = typeof advice === "string" ? { hint: advice } : advice;
    this.issues.push(
      error("invalid-directive", message, { ...placeOfNode(this.file, at), ...details }),
    );
  }
}

export function toDocument(
  file: string,
  root: TableNode,
  layout: "sections" | undefined,
): Document {
  const reader = new DocumentReader(file);
  const directive = root.fields.get(IMPORTS);
  const imports = directive && reader.imports(directive);
  const layers = layout === "sections" ? reader.sections(root) : [reader.layer(root)];
  throwErrors(reader.issues);
  return { file, imports, layers };
}

/** The layers that make up an environment: with sections, all defaults and then its own. */
export function layersFor<L extends { section?: string | undefined }>(
  layers: readonly L[],
  environment: string,
): L[] {
  const isShared = (layer: L): boolean => (layer.section ?? DEFAULT_SECTION) === DEFAULT_SECTION;
  return [
    ...layers.filter(isShared),
    ...layers.filter((layer) => !isShared(layer) && layer.section === environment),
  ];
}

/** `local.*`, `local-*.*`, `*.local.*` and `.env*`: one machine's own files, kept out of the build. */
export function isPrivateFile(file: string): boolean {
  return /^(local[.-]|\.env)|\.local\./i.test(file.slice(file.lastIndexOf("/") + 1));
}
