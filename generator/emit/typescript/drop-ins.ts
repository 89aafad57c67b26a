// Prints the chains of a folder that imports through globs, so that git can merge them.
//
// One branch may add a drop-in while another adds an environment, or the same glob to another file.
// If each chain spelled out its drop-ins, that merge would leave the new one out, silently. So each
// glob's matches are listed once, in the constant `dropIns`, and the chains refer to that.
// Where a chain cannot be written that way, all chains are spelled out below one checksum line, so
// that two branches which both change a chain conflict.

import { createHash } from "node:crypto";
import { equal } from "../../../runtime/core/internal.js";
import type { Definition, EnvironmentDefinition } from "../../../runtime/core/internal.js";
import { globIn, matchesAmong } from "../../../runtime/layers/import-globs.js";
import type { Constant } from "./declarations.js";
import { dataLiteral, stringLiteral } from "./syntax.js";

/** A list with a line for each item. The comment keeps a formatter from joining the lines. */
function listByLine(items: readonly string[]): string {
  return `[\n// A line each, so that git can merge them.\n${items.join(",\n")}]`;
}

export class DropIns {
  private readonly definition: Definition;
  /** The files and globs that each embedded file imports. */
  private readonly imports = new Map<string, readonly string[]>();
  /** The embedded files that each glob matches, in order. */
  private readonly matches = new Map<string, string[]>();
  /** True if some chain is more than its files with each glob's matches in place. */
  private readonly isSpelledOut: boolean;

  constructor(definition: Definition) {
    this.definition = definition;
    for (const { name, file = name, imports = [] } of definition.layerTexts ?? [])
      this.imports.set(file, imports);
    for (const [importer, imports] of this.imports) {
      for (const name of imports) {
        const glob = this.imports.has(name) ? undefined : globIn(name, importer);
        if (!glob) continue;
        const files = matchesAmong(glob, this.imports.keys()).filter((file) => file !== importer);
        this.matches.set(name, files.sort());
      }
    }
    this.isSpelledOut =
      this.matches.size > 0 &&
      (!!definition.layout || !definition.environments.every((each) => this.followsGlobs(each)));
  }

  /** The constant `dropIns`, if there is a glob and the chains can refer to it. */
  constants(): Constant[] {
    if (!this.matches.size || this.isSpelledOut) return [];
    const members = [...this.matches].map(
      ([glob, files]) => `${stringLiteral(glob)}: ${listByLine(files.map(stringLiteral))}`,
    );
    const globs = [...this.matches.keys()].map(stringLiteral).join(" | ");
    const docs = "The files that each glob in `pp_imports` matches.";
    const type = `{ readonly [Glob in ${globs}]: readonly string[] }`;
    return [{ name: "dropIns", docs, type, value: `{\n${members.join(",\n")} }` }];
  }

  /** The expression for a field of the definition. Undefined if globs do not bear on that field. */
  literalOf(field: string): string | undefined {
    const { environments, localLayers = [] } = this.definition;
    if (!this.matches.size) return undefined;
    if (field === "localLayers") return listByLine(localLayers.map(stringLiteral));
    if (field !== "environments") return undefined;
    const items = environments.map((each) => this.environmentLiteral(each)).join(", ");
    if (!this.isSpelledOut) return `[${items}]`;
    const chains = JSON.stringify([environments, [...this.matches]]);
    const checksum = createHash("sha256").update(chains).digest("hex").slice(0, 12);
    return `[\n// If this line conflicts, generate again: ${checksum}\n${items}]`;
  }

  private environmentLiteral(environment: EnvironmentDefinition): string {
    const members = Object.entries(environment).map(
      ([name, value]) =>
        `${name}: ${name === "layers" ? this.layersLiteral(environment) : dataLiteral(value)}`,
    );
    return `{\n${members.join(",\n")} }`;
  }

  /** The chain with each glob in place of its matches. */
  private stepsOf({ entries }: EnvironmentDefinition): string[] {
    const steps = new Set<string>();
    const visit = (name: string): void => {
      if (steps.has(name)) return;
      for (const imported of this.imports.get(name) ?? []) visit(imported);
      steps.add(name);
    };
    entries.forEach(visit);
    return [...steps];
  }

  /** False if a drop-in brings in a file of its own, or is also imported by name. */
  private followsGlobs(environment: EnvironmentDefinition): boolean {
    const expanded = this.stepsOf(environment).flatMap((name) => this.matches.get(name) ?? name);
    return equal(expanded, environment.layers);
  }

  private layersLiteral(environment: EnvironmentDefinition): string {
    if (this.isSpelledOut) return listByLine(environment.layers.map(stringLiteral));
    const items = this.stepsOf(environment).map((name) =>
      this.matches.has(name) ? `...dropIns[${stringLiteral(name)}]` : stringLiteral(name),
    );
    return `[${items.join(", ")}]`;
  }
}
