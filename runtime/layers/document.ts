// Takes the directives out of a parsed file, and splits it into layers: one, or one for each
// section.
import { didYouMean, error, isWithin, parsePath, throwErrors } from "../core/internal.js";
import type { Issue, IssueCode, IssueDetails, Path, Place } from "../core/internal.js";
import type { Node, TableNode } from "../formats/read/node.js";

export const IMPORTS = "pp_imports";
export const UNSET = "pp_unset";
export const DEFAULT_SECTION = "default";

export interface Import {
  /** Relative to the config folder, with forward slashes. */
  file: string;
  /** As the importing file spells it. An import in generated code has no such text. */
  written?: string;
  /** True if `file` is a glob. It names no file itself: its matches follow it as imports. */
  isGlob?: boolean;
  /** True for one of those matches. */
  isMatch?: boolean;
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

export function placeOfNode(file: string, { line, column }: Pick<Place, "line" | "column">): Place {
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

/** A section without the keys that `<<: *default` copied into it. It inherits those anyway. */
function withoutInheritedDefaults(section: TableNode, defaults: Node | undefined): TableNode {
  const isOwn = ([key, node]: [string, Node]): boolean =>
    defaults?.kind !== "table" || defaults.fields.get(key) !== node;
  return { ...section, fields: new Map([...section.fields].filter(isOwn)) };
}

type PlacedText = { text: string; line: number; column: number };

/** True for a YAML `key:` with nothing after it. */
export function isBare(node: Node): boolean {
  return node.kind === "scalar" && node.raw === "";
}

/** Reads the directives of one file, and collects all that is wrong with them. */
class DocumentReader {
  readonly issues: Issue[] = [];
  private readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  imports(node: Node): Import[] {
    const imports: Import[] = [];
    for (const { text, ...position } of this.texts(node, IMPORTS, '["base.yaml"]')) {
      const isAbsolute = /^([\\/]|[a-z]:)/i.test(text);
      const hint = "Give it relative to this file.";
      if (isAbsolute) this.refuse(position, "An import cannot be an absolute path.", { hint });
      else imports.push({ file: resolveImport(this.file, text), written: text, ...position });
    }
    return imports;
  }

  layer(table: TableNode, section?: string): FileLayer {
    const { file } = this;
    const root = { ...table, fields: new Map(table.fields) };
    root.fields.delete(UNSET);
    if (section === undefined) root.fields.delete(IMPORTS);
    this.refuseNestedDirectives(root);
    for (const [key, node] of root.fields) {
      const isTypoOf = (name: string): boolean =>
        key !== name && isWithin(key.toLowerCase(), name, 2);
      const meant = /^pp/i.test(key) && [IMPORTS, UNSET].find(isTypoOf);
      if (meant) this.refuse(node, `${key} is not a directive.`, didYouMean(meant));
    }
    const unset = this.unset(table.fields.get(UNSET));
    if (section === undefined) return { name: file, file, root, unset };
    return { name: `${file}#${section}`, file, section, root, unset };
  }

  sections(root: TableNode): FileLayer[] {
    const defaults = root.fields.get(DEFAULT_SECTION);
    const layers: FileLayer[] = [];
    for (const [name, node] of root.fields) {
      const { line, column } = node;
      if (name === IMPORTS) continue;
      if (node.kind === "table")
        layers.push(
          this.layer(
            name === DEFAULT_SECTION ? node : withoutInheritedDefaults(node, defaults),
            name,
          ),
        );
      else if (isBare(node))
        layers.push(this.layer({ kind: "table", line, column, fields: new Map() }, name));
      else {
        const message = `In the sections layout, ${name} must be a table: default or an environment.`;
        this.refuse(node, message, { hint: "Move it into a section." }, "layout");
      }
    }
    return layers;
  }

  private unset(directive: Node | undefined): FileLayer["unset"] {
    const unset: FileLayer["unset"] = [];
    for (const { text, ...position } of this.texts(directive, UNSET, '["aws.endpoint"]')) {
      const path = parsePath(text);
      const hint =
        "Name a key, as in aws.endpoint. To drop an item, give the list again without it.";
      if (path?.every((step) => typeof step === "string")) unset.push({ path, ...position });
      else this.refuse(position, `${UNSET} takes paths of keys.`, { hint });
    }
    return unset;
  }

  /** In TOML, a directive written below a `[table]` line lands in that table. */
  private refuseNestedDirectives(node: Node): void {
    for (const [key, child] of node.kind === "table" ? node.fields : []) {
      const hint = "Move it to the top of the file.";
      if (key !== IMPORTS && key !== UNSET) this.refuseNestedDirectives(child);
      else this.refuse(child, `${key} has no effect inside a table.`, { hint });
    }
  }

  /** The paths that a directive gives: one, a list, or in a format without lists `a, b`. */
  private texts(node: Node | undefined, directive: string, example: string): PlacedText[] {
    if (!node || isBare(node)) return [];
    return (node.kind === "list" ? node.items : [node]).flatMap((item) => {
      if (item.kind === "scalar" && typeof item.value === "string" && item.value.trim()) {
        const texts = item.untyped
          ? item.value.split(",").map((text) => text.trim())
          : [item.value];
        return texts.map((text) => ({ text, line: item.line, column: item.column }));
      }
      const hint = `For example: ${example}.`;
      this.refuse(item, `${directive} must be a path or a list of paths.`, { hint });
      return [];
    });
  }

  private refuse(
    at: Place,
    message: string,
    advice: IssueDetails,
    code: IssueCode = "invalid-directive",
  ): void {
    this.issues.push(error(code, message, { ...placeOfNode(this.file, at), ...advice }));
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

/**
 * True for `local.*`, `local-*.*`, `*.local.*` and `.env*`: one machine's own files, which the
 * build leaves out.
 */
export function isPrivateFile(file: string): boolean {
  return /^(local[.-]|\.env)|\.local\./i.test(file.slice(file.lastIndexOf("/") + 1));
}
