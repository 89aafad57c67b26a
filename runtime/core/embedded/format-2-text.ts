// The text in which format 2 holds a layer. generator/model/layer-text.ts writes it, and
// docs/architecture.md has the grammar.
//
//     server:
//
//       @ {"types":["duration"]}
//       timeout: 30000
//
// The text mirrors the layer's file line by line, with a blank line for each comment. So it holds
// no line numbers that an edit would shift, and git can merge it wherever it can merge the file.
import { put, template } from "../data/table.js";
import { configError, type ConfigError } from "../issue.js";
import { once } from "../steps.js";

/** A key or a list's item. */
export interface Entry {
  /** Its value as JSON, or one of the words below. Empty if its children make up the value. */
  text: string;
  /** Its line in the config file. */
  line: number;
  children?: Map<string | number, Entry>;
  /** From the `@` lines above it: JSON of the key's `Shape`, less what `text` implies. */
  shape?: string | undefined;
  /** From a `@withheld` line: what stands for `text` in an environment that is not local. */
  withheld?: string | undefined;
}

/** The file names the key here, but gives it no value that the output holds. */
export const NO_VALUE = "none";
/** The value is left out, since a later layer overrides it. The key keeps its place in the order. */
export const OVERRIDDEN = "overridden";

/** A value that JSON cannot hold is text with one of these words in front: `"!date 2024-…"`. */
const REVIVERS: Record<string, (text: string) => unknown> = {
  string: String,
  number: Number,
  bigint: BigInt,
  date: (text) => new Date(text),
  template,
};

function revive(_key: string, value: unknown): unknown {
  const [, kind, text] = (typeof value === "string" && /^!(\w+) (.*)/s.exec(value)) || [];
  return kind ? REVIVERS[kind]?.(text as string) : value;
}

export function decode(json: string): unknown {
  // A reviver makes JSON.parse several times slower.
  return JSON.parse(json, json.includes('"!') ? revive : undefined);
}

/** The error for a file that is not as confold wrote it. */
export function badlyMerged(): ConfigError {
  const message = "The generated file has a merge conflict, or a merge has left it incomplete.";
  return configError("stale-output", message, { hint: "Generate it again." });
}

/** The indent, an item's dash, a bare or quoted key, and the rest. All may be missing. */
const LINE = /^( *)(- ?)?(?:(\w[\w-]*|"[^"\\]*(?:\\.[^"\\]*)*"): ?)?(.*)/s;

function keyOf(written: string): string {
  return written[0] === '"' ? (JSON.parse(written) as string) : written;
}

/** The tree of entries in a text. Its root stands for the whole file. */
export function parseEntries(text: string): Entry {
  const root: Entry = { text: "", line: 1 };
  // The latest entry at each depth.
  const open = [root];
  // A text opens with a line break, which is no line of the file.
  let line = -1;
  let shape: string | undefined;
  let withheld: string | undefined;
  for (const row of text.split("\n")) {
    const match = LINE.exec(row) as RegExpExecArray;
    const rest = match[4] as string;
    if (rest[0] === "#") line += +rest.slice(1);
    else if (rest.startsWith("@withheld")) withheld = rest.slice(10) || NO_VALUE;
    else if (rest[0] === "@") shape = (shape ?? "") + rest.slice(1);
    else if (!row) line++;
    else {
      line++;
      let depth = (match[1] as string).length / 2;
      const add = (key?: string): void => {
        const siblings = ((open[depth] as Entry).children ??= new Map<string | number, Entry>());
        siblings.set(key ?? siblings.size, (open[++depth] = { text: "", line }));
      };
      if (match[2]) add();
      if (match[3]) add(keyOf(match[3]));
      // After a comma, the next entry is on the same line of the file.
      const continues = rest.endsWith(",");
      if (continues) line--;
      const value = continues ? rest.slice(0, -1) : rest;
      Object.assign(open[depth] as Entry, { text: value, shape, withheld });
      shape = withheld = undefined;
    }
  }
  return root;
}

/** A top-level key, with all that is below it. */
export interface Section {
  text: string;
  /** Parses it at first use. The lines of these entries are not those of the file. */
  entry: () => Entry;
}

/** Cuts a text at its top-level keys, so that a load parses only those that the app reads. */
export function splitSections(text: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let tags = "";
  for (const part of text.split(/\n(?=[^\s#])/).slice(1)) {
    if (part[0] === "@") {
      tags += `${part}\n`;
      continue;
    }
    // Git's conflict markers are valid inside a JavaScript string, so no compiler stops them.
    const written = LINE.exec(part)?.[3];
    if (!written) throw badlyMerged();
    const [key, whole] = [keyOf(written), tags + part];
    const entry = once(() => parseEntries(whole).children?.get(key) as Entry);
    sections.set(key, { text: whole, entry });
    tags = "";
  }
  return sections;
}

/** A fresh copy of an entry's value. `overridden` stands for each value that was left out. */
export function valueOf(entry: Entry, isLocal: boolean | undefined, overridden?: null): unknown {
  const text = isLocal ? entry.text : (entry.withheld ?? entry.text);
  if (text === NO_VALUE) return undefined;
  if (text === OVERRIDDEN) return overridden;
  if (text) return decode(text);
  const container = entry.children?.has(0) ? [] : {};
  entry.children?.forEach((child, step) =>
    put(container, step, valueOf(child, isLocal, overridden)),
  );
  return container;
}

/** The type that a key has unless its `@` lines name others, by the text of its first entry. */
export function impliedType(text: string): "table" | "string" | "boolean" | "number" {
  if (!text) return "table";
  if (text[0] === '"') return "string";
  return text === "true" || text === "false" ? "boolean" : "number";
}
