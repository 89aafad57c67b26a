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
import { put, template } from "../../data/table.js";
import { configError, raise } from "../../issue.js";

/** A key or a list's item. */
export interface Entry {
  /** Its name, or its position. */
  step: string | number;
  /** Its value as JSON, or one of the words below. Empty if its children make up the value. */
  text: string;
  /** Its line in the config file. */
  line: number;
  /** From the `@` lines above it: JSON of the key's `Shape`, less what `text` implies. */
  shape: string;
  /** From a `@withheld` line: what stands for `text` in an environment that is not local. */
  withheld: string;
  children: Entry[] | undefined;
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

/** Refuses a file that is not as confold wrote it. */
export function refuseBadMerge(): never {
  const message = "The generated file has a merge conflict, or a merge has left it incomplete.";
  const hint = "Run the command in its first line.";
  raise(configError("stale-output", message, { hint }));
}

/** The indent, an item's dash, a bare or quoted key, and the rest. All may be missing. */
const LINE = /^( *)(- ?)?(?:(\w[\w-]*|"[^"\\]*(?:\\.[^"\\]*)*"): ?)?(.*)/s;

function keyOf(written: string): string {
  return written[0] === '"' ? (JSON.parse(written) as string) : written;
}

function addEntry(parent: Entry, key: string | undefined, line: number): Entry {
  const siblings = (parent.children ??= []);
  const step = key ?? siblings.length;
  const entry = { step, text: "", line, shape: "", withheld: "", children: undefined };
  siblings.push(entry);
  return entry;
}

/** The tree of entries in a text. Its root stands for the whole file. */
export function parseEntries(text: string): Entry {
  // The latest entry at each depth.
  const open = [addEntry({} as Entry, "", 1)];
  // A text opens with a line break, which is no line of the file.
  let line = -1;
  let shape = "";
  let withheld = "";
  for (const row of text.split("\n")) {
    const match = LINE.exec(row) as RegExpExecArray;
    const rest = match[4] as string;
    if (match[2] || match[3]) {
      line++;
      let depth = (match[1] as string).length / 2;
      let entry = open[depth] as Entry;
      if (match[2]) entry = open[++depth] = addEntry(entry, undefined, line);
      if (match[3]) entry = open[depth + 1] = addEntry(entry, keyOf(match[3]), line);
      // After a comma, the next entry is on the same line of the file.
      const continues = rest.endsWith(",");
      if (continues) line--;
      entry.text = continues ? rest.slice(0, -1) : rest;
      entry.shape = shape;
      entry.withheld = withheld;
      shape = withheld = "";
    } else if (rest.startsWith("@withheld")) withheld = rest.slice(10) || NO_VALUE;
    else if (rest[0] === "@") shape += rest.slice(1);
    else line += rest ? +rest.slice(1) : 1;
  }
  return open[0] as Entry;
}

/** The start of a section: its `@` lines, and its key. */
const SECTION = /\n((?:@[^\n]*\n)*)(\w[\w-]*|"[^"\\]*(?:\\.[^"\\]*)*"):/s;

/** A text, cut at its top-level keys, so that a load parses only those that the app reads. */
export interface Sections {
  keys: string[];
  /** A key's entry, with all that is below it. Its lines are not those of the file. */
  entry(key: string): Entry | undefined;
  /** The keys whose sections hold `mark`. A search costs less than parsing them. */
  marked(mark: RegExp): string[];
}

export function splitSections(text: string): Sections {
  // Git's conflict markers are valid inside a JavaScript string, so no compiler stops them.
  if (/\n[<=>]{7}/.test(text)) refuseBadMerge();
  // After the text above the first key come, for each section, the two groups and the rest.
  const parts = text.split(SECTION);
  const starts = new Map<string, number>();
  for (let at = 1; at < parts.length; at += 3) starts.set(keyOf(parts[at + 1] as string), at);
  const keys = [...starts.keys()];
  const textOf = (key: string): string => {
    const at = starts.get(key) as number;
    return `${parts.slice(at, at + 2).join("")}:${parts[at + 2] as string}`;
  };
  const entries = new Map<string, Entry | undefined>();
  return {
    keys,
    entry(key) {
      if (starts.has(key) && !entries.has(key))
        entries.set(key, parseEntries(textOf(key)).children?.[0]);
      return entries.get(key);
    },
    marked: (mark) => (mark.test(text) ? keys.filter((key) => mark.test(textOf(key))) : []),
  };
}

/** A fresh copy of an entry's value. `overridden` stands for each value that was left out. */
export function valueOf(entry: Entry, isLocal: boolean | undefined, overridden?: null): unknown {
  const text = (!isLocal && entry.withheld) || entry.text;
  if (text === NO_VALUE) return undefined;
  if (text === OVERRIDDEN) return overridden;
  if (text) return decode(text);
  const { children = [] } = entry;
  const container = children[0]?.step === 0 ? [] : {};
  for (const child of children) put(container, child.step, valueOf(child, isLocal, overridden));
  return container;
}

/** The type that a key has unless its `@` lines name others, by the text of its first entry. */
export function impliedType(text: string): "table" | "string" | "boolean" | "number" {
  if (!text) return "table";
  if (text[0] === '"') return "string";
  return text === "true" || text === "false" ? "boolean" : "number";
}
