import { formatScope, keyAt, keysBelow } from "../../generator/keys/key.js";
import { findKey, keyPath, sectionDepth } from "../../generator/model/find-key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import {
  ConfigError,
  configError,
  equal,
  error,
  matches,
  parsePath,
  startsWith,
} from "../../runtime/core/internal.js";
import type { Issue, IssueDetails, Path, PathPattern, Scope } from "../../runtime/core/internal.js";
import type { EditableFile } from "../../runtime/formats/edit/encoding.js";
import { IMPORTS, UNSET } from "../../runtime/layers/document.js";
import { uniqueBy } from "../lists.js";

/** A file as it was read, by its absolute path, with its text after the rename. */
export interface FileChange extends EditableFile {
  now: string;
}

/** Why a rename cannot be done safely. */
export function refusal(message: string, details: IssueDetails): Issue {
  return error("unsafe-rename", message, details);
}

function refuse(message: string, hint: string): never {
  throw new ConfigError([refusal(message, { hint })]);
}

/** Turns `hosts[].name`, which is how the docs spell every item, into a path: `hosts[0].name`. */
function withPositions(text: string): string {
  return text.replace(/"(?:[^"\\]|\\.)*"|\[\]/g, (part) => (part === "[]" ? "[0]" : part));
}

/** Parses and checks the new path. A step into a list or map becomes null, which means any item. */
function newScope({ root }: RedactedModel, text: string): Scope {
  const path = parsePath(withPositions(text));
  const isName = (step: string | number): boolean =>
    step !== IMPORTS && step !== UNSET && (typeof step === "number" || /^\S(.*\S)?$/.test(step));
  if (typeof path?.at(-1) !== "string" || !path.every(isName))
    throw configError("usage", `${text} is not a path for a key.`, {
      hint: "Give the whole path, as in server.port.",
    });
  return path.map((step, depth) => {
    const table = keyAt(root, path.slice(0, depth));
    if (typeof step === "string" && (!table || table.fields)) return step;
    if (depth < path.length - 1 && (table?.item ?? table?.entry)) return null;
    return refuse(
      `${text} would lie inside a key that is not a table of fixed keys.`,
      "Choose another path.",
    );
  });
}

/** One key's old and new place, and what follows from that for any path. */
export class Renaming {
  readonly model: RedactedModel;
  readonly key: RedactedKey;
  readonly from: Scope;
  readonly to: Scope;
  /** How many leading steps the old and new paths have in common. */
  readonly commonDepth: number;
  /** True if the key goes to another table, and false if only its name changes. */
  readonly isMove: boolean;
  /** This rename, and the same one in each table that `${ref:…}` makes a copy of the key's. */
  readonly withCopies: Renaming[];
  private readonly texts: [oldText: string, newText: string];

  constructor(model: RedactedModel, oldText: string, newText: string, isInCopy = false) {
    this.model = model;
    this.texts = [oldText, newText];
    this.key = findKey(model, withPositions(oldText)).key;
    const from = this.key.scope;
    this.from = from;
    if (from.at(-1) === null)
      refuse(
        `${oldText} is an item of a list or an entry of a map: data, whose uses the compiler cannot follow.`,
        "Edit the files by hand.",
      );
    const [original] = this.key.isReference || isInCopy ? [] : this.key.copyOf;
    if (original)
      refuse(
        `${oldText} has its name from ${formatScope(original)}, which it is a copy of.`,
        "Rename that key, and its copies follow.",
      );
    const to = newScope(model, newText);
    this.to = to;
    if (keyAt(model.root, to))
      refuse(`${newText} is a key already.`, "Choose another name, or remove that key first.");
    if (startsWith(to, from))
      refuse(
        `${oldText} cannot move into itself.`,
        "Rename it in two steps, by way of another name.",
      );
    this.commonDepth = from.findIndex((step, at) => step !== to[at]);
    this.isMove = from.length !== to.length || this.commonDepth < from.length - 1;
    if (this.isMove && [...from, ...to].includes(null))
      refuse(
        "A key cannot move into, out of or within the items of a list or map.",
        `To change its name alone, give the whole path: ${formatScope([...from.slice(0, -1), to.at(-1) ?? ""])}.`,
      );
    this.withCopies = uniqueBy([this, ...this.inCopies()], (each) => formatScope(each.from));
  }

  private inCopies(): Renaming[] {
    const { model, from, to, commonDepth } = this;
    const references = [...keysBelow(model.root)].filter(({ isReference }) => isReference);
    return references.flatMap(({ scope, copyOf }) =>
      copyOf
        .filter((table) => table.length <= commonDepth && equal(table, from.slice(0, table.length)))
        .flatMap(({ length }) => {
          const [oldText, newText] = [from, to].map((path) =>
            formatScope([...scope, ...path.slice(length)]),
          );
          return new Renaming(model, oldText as string, newText as string, true).withCopies;
        }),
    );
  }

  /** Like `apply`, for a path that may lie in a copy. */
  applyWithCopies<Step extends PathPattern[number]>(path: readonly Step[]): readonly Step[] {
    return this.withCopies.reduce((result, each) => each.apply(result), path);
  }

  /** The same rename in another config folder. */
  inFolder(model: RedactedModel): Renaming {
    return new Renaming(model, ...this.texts);
  }

  get oldName(): string {
    return this.from.at(-1) as string;
  }

  get newName(): string {
    return this.to.at(-1) as string;
  }

  /** Whether a path is that of the key, or of something below it. */
  covers(path: PathPattern): boolean {
    return startsWith(path, this.from);
  }

  /** The path after the rename; the same array if it does not change. */
  apply<Step extends PathPattern[number]>(path: readonly Step[]): readonly Step[] {
    return this.covers(path) ? this.replaceSteps(path, 0) : path;
  }

  /** Like `apply`, for a path as a file spells it, which may start with a section's name. */
  applyInFile(written: Path): Path {
    if (!this.covers(keyPath(this.model, written))) return written;
    return this.replaceSteps(written, sectionDepth(this.model, written));
  }

  /**
   * Swaps the steps that differ between the old and new place. The key's path starts at `depth`.
   */
  private replaceSteps<Step>(path: readonly Step[], depth: number): Step[] {
    const { commonDepth, from, to } = this;
    return path.toSpliced(
      depth + commonDepth,
      from.length - commonDepth,
      ...(to.slice(commonDepth) as Step[]),
    );
  }

  /** Whether a path in a file is that of the key itself. */
  isKeyInFile(written: Path): boolean {
    return matches(keyPath(this.model, written), this.from);
  }
}
