// ts-morph and prettier take about fifty bytes of memory for each character that they print, and
// neither changes a key's docs beyond indenting them. So long docs are set aside while the module
// is printed and formatted, and are put back in the result.

import type { Module } from "./module.js";

/** Shorter text is left in place, since setting it aside would save little. */
const LONG = 200;

/** Surrounds the number of a text that is set aside. Users' control characters are all escaped. */
const MARK = "\u0001";
/** Captures the start of a JSDoc line, if the stand-in follows that, and the text's number. */
const STAND_IN = new RegExp(String.raw`(^[ \t]*\* )?${MARK}(\d+)${MARK}`, "gm");

/** Captures the text of a JSDoc comment inside an object type. */
const COMMENT_IN_TYPE = /^\/\*\* (.*?) \*\/$/gms;
/** Captures the two parts of a line that declares a key in a layer's text: before and from its docs. */
const DOCS_IN_LAYER = /^( *[@"].*?"docs":")(.*)$/gm;

export class LongDocs {
  readonly #texts: string[] = [];

  /** The module with a short stand-in for each long stretch of docs. */
  setAside(module: Module): Module {
    const interfaces = module.interfaces.map((each) => ({
      ...each,
      properties: each.properties.map((property) => ({
        ...property,
        docs: property.docs && this.#inComment(property.docs),
        type: this.#inType(property.type),
      })),
    }));
    const constants = module.constants.map((each) => ({
      ...each,
      docs: each.docs && this.#inComment(each.docs),
      value: each.name === "definition" ? this.#inDefinition(each.value) : each.value,
    }));
    return { ...module, interfaces, constants };
  }

  /** Replaces each stand-in in the formatted file, with the indentation that it was given. */
  putBack(formatted: string): string {
    if (!this.#texts.length) return formatted;
    const lineBreak = /\r\n?|\n/.exec(formatted)?.[0] ?? "\n";
    return formatted.replace(STAND_IN, (_, lineStart: string | undefined, number: string) => {
      const text = this.#texts[Number(number)] ?? "";
      if (lineStart === undefined) return text;
      const lines = text.split("\n").map((line) => (lineStart + line).trimEnd());
      return lines.join(lineBreak);
    });
  }

  #standIn(text: string): string {
    if (text.length < LONG) return text;
    this.#texts.push(text);
    return `${MARK}${this.#texts.length - 1}${MARK}`;
  }

  /** The first and last lines stay lines of their own, since the comment's marks may join them. */
  #inComment(docs: string): string {
    const firstBreak = docs.indexOf("\n");
    const lastBreak = docs.lastIndexOf("\n");
    if (firstBreak < 0) return this.#standIn(docs);
    const middle = firstBreak < lastBreak ? [docs.slice(firstBreak + 1, lastBreak)] : [];
    const parts = [docs.slice(0, firstBreak), ...middle, docs.slice(lastBreak + 1)];
    return parts.map((part) => this.#standIn(part)).join("\n");
  }

  #inType(type: string): string {
    return type.replace(COMMENT_IN_TYPE, (_, body: string) => {
      const docs = this.#inComment(body.replaceAll("\n * ", "\n"));
      return `/** ${docs.replaceAll("\n", "\n * ")} */`;
    });
  }

  /** Such a line lies wholly inside a template literal, since the line of its key follows it. */
  #inDefinition(code: string): string {
    return code.replace(
      DOCS_IN_LAYER,
      (_, start: string, rest: string) => start + this.#standIn(rest),
    );
  }
}
