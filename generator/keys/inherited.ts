import { isWithin, type IssueDetails } from "../../runtime/core/internal.js";
import type { Node, TableNode } from "../../runtime/formats/read/node.js";

/** Shorter names are one slip from each other by chance: `min` and `max`, `url` and `uri`. */
const SHORTEST_NEAR_MISS = 4;
const LONGEST_NEAR_MISS = 64;

function simplified(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}

/** A name, and each way to leave one character out. Names one slip apart share one of these. */
function variants(name: string): string[] {
  const text = simplified(name);
  if (text.length > LONGEST_NEAR_MISS) return [text];
  return [
    text,
    ...Array.from({ length: text.length }, (_, at) => text.slice(0, at) + text.slice(at + 1)),
  ];
}

function isNearMiss(a: string, b: string): boolean {
  const [x, y] = [simplified(a), simplified(b)];
  if (x === y) return true;
  // `node1` and `node2`, or `queueA` and `queueB`, are a series.
  const series = (name: string): string => name.replace(/\d+|(?<=[a-z])[A-Z]$|[_-][a-zA-Z]$/g, "");
  return (
    Math.max(x.length, y.length) >= SHORTEST_NEAR_MISS &&
    series(a) !== series(b) &&
    isWithin(x, y, 1)
  );
}

/** The keys of one table that a chain has set so far. Look-ups are indexed, so wide tables stay linear. */
export class Inherited {
  /** A key's value is its own keys if it is a table. */
  readonly fields = new Map<string, Inherited | undefined>();
  private readonly byLowerCase = new Map<string, string>();
  private readonly byVariant = new Map<string, string>();
  private readonly unindexed: string[] = [];

  set(name: string, table: Inherited | undefined): void {
    if (!this.fields.has(name)) {
      this.byLowerCase.set(name.toLowerCase(), name);
      this.unindexed.push(name);
    }
    this.fields.set(name, table);
  }

  inOtherCase(name: string): string | undefined {
    const found = this.byLowerCase.get(name.toLowerCase());
    return found !== undefined && this.fields.has(found) ? found : undefined;
  }

  nearMiss(name: string): string | undefined {
    for (const known of this.unindexed.splice(0)) {
      for (const variant of variants(known)) this.byVariant.set(variant, known);
    }
    return variants(name)
      .map((variant) => this.byVariant.get(variant))
      .find((known) => known !== undefined && this.fields.has(known) && isNearMiss(name, known));
  }
}

/** One table of a layer, and what the chain had there before it. */
export interface Level {
  table: TableNode;
  inherited: Inherited;
}

/** So common that the same name one level up says nothing. */
const COMMON =
  /^(host|port|url|uri|name|enabled|path|type|user|username|password|key|id|timeout|debug|version|prefix)$/i;

const lacks = ({ table, inherited }: Level, name: string): boolean =>
  inherited.fields.has(name) && !table.fields.has(name);

/** Why a key that overrides nothing may be a mistake, and what to do. `before` is the key above it in the file. */
export function doubtAboutNewKey(
  name: string,
  here: Level,
  above: Level | undefined,
  before: [string, Node] | undefined,
): [message: string, advice: IssueDetails] | undefined {
  const message = "is a new key, and overrides nothing.";
  const ask = (question: string): IssueDetails => ({
    hint: `${question} If not, add the key to the base file too, or ignore "near-miss" in confold.json.`,
  });
  const suggestion = here.inherited.nearMiss(name);
  if (suggestion && lacks(here, suggestion))
    return [message, { ...ask(`Did you mean ${suggestion}?`), suggestion }];

  const [head = "", rest] = name.split(".");
  if (rest && here.inherited.fields.get(head)) {
    const hint = `To set a key of ${head}, nest it.`;
    return ["is one key with a dot in its name, and overrides nothing.", { hint }];
  }
  // The key may be indented wrongly, or in TOML stand on the wrong side of a `[table]` line.
  const [neighbour = "", table] = before ?? [];
  const inherited = here.inherited.fields.get(neighbour);
  if (table?.kind === "table" && inherited && lacks({ table, inherited }, name))
    return [message, ask(`Should it be inside ${neighbour}?`)];
  const isOneUp =
    above && lacks(above, name) && !above.inherited.fields.get(name) && !COMMON.test(name);
  return isOneUp ? [message, ask("Should it be one level up?")] : undefined;
}
