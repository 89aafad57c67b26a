import path from "node:path";
import { printable } from "../../runtime/core/internal.js";

/** Why client code may not have the output at `file`. `importers` are the files that ask for it. */
export function refusalOfPrivateOutput(file: string, importers: readonly string[] = []): string {
  const shown = (each: string): string => printable(path.relative(".", each));
  const who = importers.length ? importers.map(shown).join(", ") : "Client code";
  return [
    `${who} imports ${shown(file)}, which holds private keys, into a browser's bundle.`,
    'Tag the keys that a browser may read with @public, and import them from an output that has "public": true in confold.json.',
  ].join("\n");
}
