// Checks the variables of `dotenv()` for ciphertext, and for text that other tools read otherwise.

import { embedsVariable, shapeAt, walkNames } from "../core/internal.js";
import type { Path, SourceContext } from "../core/internal.js";
import type { InspectedVariable } from "../formats/dotenv/read.js";
import { encryptedBy, encryptedValue, refuseEncryptedTable } from "../formats/read/encrypted.js";
import type { TableNode } from "../formats/read/node.js";
import { fromPlain } from "../formats/read/plain.js";
import { misreadWarning } from "../layers/misreads.js";
import type { Layout } from "../node-config/layout.js";
import { variablesOfFiles } from "../node-config/mapping.js";

const TAG_ON_KEY =
  "Put the tag on the key in a config file. If it is meant as text, put the value in quotes.";

/** Warns, or throws for a file that is encrypted as a whole. */
export function checkVariables(
  variables: InspectedVariable[],
  file: string,
  context: SourceContext,
): void {
  // The last assignment of a name counts, and only if no real variable wins over it. That is how
  // `sops exec-env` and `dotenvx run` serve a file that stays encrypted.
  const lastByName = new Map(variables.map((variable) => [variable.name, variable]));
  const inEffect = [...lastByName.values()].filter(({ name }) => !Object.hasOwn(context.env, name));
  // sops adds variables of its own, which it does not pass to the program.
  if (inEffect.some(({ name, value }) => !name.startsWith("sops_") && encryptedBy(value))) {
    const values = new Map(variables.map(({ name, value }) => [name, value]));
    refuseEncryptedTable(fromPlain(values, { file }) as TableNode, file);
  }
  warnOfMisreads(inEffect, file, context);
}

function warnOfMisreads(
  variables: InspectedVariable[],
  file: string,
  context: SourceContext,
): void {
  let keyNames: KeyNames | undefined;
  for (const { name, value, line, misreads } of variables) {
    const misread = encryptedValue(value, [name]) ?? misreads.find((each) => !each.interpolate);
    if (!misread) continue;
    // A .env file often serves other programs too, whose variables are no concern of this load.
    keyNames ??= namesOfKeys(context);
    if (!isUsed(name, keyNames, context)) continue;
    // No tag has any effect in this file, even in a comment.
    const hint = misread.code === "tag-in-value" ? TAG_ON_KEY : misread.hint;
    context.warn(misreadWarning({ ...misread, hint }, name, { file, line, source: "dotenv" }));
  }
}

/** Each variable that sets a key, and whether longer names may set what is inside that key. */
type KeyNames = Map<string, boolean>;

/** `context.pathsOf` cannot tell: a source of variables is read before there are any values. */
function namesOfKeys(context: SourceContext): KeyNames {
  const { envPrefix, variables = [], nodeConfig } = context.definition;
  const root = context.shape();
  const names: KeyNames = new Map();
  const add = (name: string, path: Path): boolean => {
    const shape = shapeAt(root, path);
    names.set(name, !!(shape?.item ?? shape?.entry));
    return !!shape?.fields;
  };
  for (const separator of ["_", "__"]) walkNames(envPrefix, separator, root, undefined, [], add);
  const mapped = nodeConfig ? variablesOfFiles((nodeConfig as Layout).data.files) : [];
  for (const [name, path] of [...variables, ...mapped]) {
    const shape = path && shapeAt(root, path);
    names.set(name, !!(shape?.fields ?? shape?.item ?? shape?.entry));
  }
  return names;
}

function isUsed(name: string, keyNames: KeyNames, { definition }: SourceContext): boolean {
  if (name === definition.envVar || embedsVariable(definition, name)) return true;
  // With no values embedded, nothing tells which variables the files' placeholders name.
  if (definition.embed === false) return true;
  // A definition of format 1 keeps its placeholders in one text.
  if (definition.layers?.includes(`\${${name}`)) return true;
  if (definition.nodeConfig && name.startsWith("NODE_")) return true;
  // `NAME_FILE` gives the path of a file that holds the value of `NAME`.
  if (keyNames.has(name) || keyNames.has(name.replace(/_FILE$/, ""))) return true;
  return [...name.matchAll(/_/g)].some(({ index }) => keyNames.get(name.slice(0, index)));
}
