// Emits a `.env.example` that lists every variable, for `confold docs --format env`.

import { bigintAsText, formatPath, isContainer, printable } from "../../runtime/core/internal.js";
import type { Need } from "../check/needs.js";
import { isConcrete, keysBelow } from "../keys/key.js";
import { namesOf } from "../model/model.js";
import type { RedactedModel } from "../model/redacted.js";
import { describeTraits, describeType, rulesBesideType, showValue } from "./describe.js";
import { MARKER } from "./output-file.js";

/** A value as a variable would give it: text as it is, and a list or map as JSON. */
function textOf(value: unknown): string {
  if (!isContainer(value)) return typeof value === "string" ? value : showValue(value);
  return JSON.stringify(value, bigintAsText);
}

/**
 * Text that a shell and `dotenv()` both read back as the value. It is empty if there is no such
 * text, as for a value that holds a `'` or a line break.
 */
function quoted(value: unknown): string {
  if (value === undefined) return "";
  const text = textOf(value);
  if (/^[\w./:@,+-]*$/.test(text)) return text;
  return /['\p{Cc}\u2028\u2029]/u.test(text) ? "" : `'${text}'`;
}

/**
 * A `.env.example`. What a deploy must supply is left empty, which counts as unset, and the rest is
 * commented out. So a copy of it changes no value.
 */
export function toEnvExample(model: RedactedModel): string {
  const { environments, settings, root } = model;
  const tables = environments.flatMap(({ optionalTables }) => optionalTables);
  const comment = (line: string): string => `# ${printable(line)}`.trimEnd();
  /** The block for one value: its notes, and then the first of the `names` that set it. */
  const block = (names: string[], notes: string[], value?: unknown): string => {
    const [name = "", ...others] = names;
    const isNeeded = (need: Need): boolean => names.includes(need.name);
    const needing = environments.filter(({ needs }) => needs.some(isNeeded));
    const lines = notes.map(comment);
    if (others.length) lines.push(comment(`Also read from ${others.join(", ")}.`));
    if (needing.length) lines.push(comment(`Needed in ${namesOf(needing).join(", ")}.`));
    const servedTables = tables.filter(({ needs }) => needs.some(isNeeded));
    for (const key of new Set(servedTables.map((table) => table.key)))
      lines.push(comment(`Needed only to have ${key}.`));
    // A name that a shell would refuse stays commented out.
    const isActive = needing.length > 0 && /^[A-Za-z_]\w*$/.test(name);
    return [...lines, isActive ? `${name}=` : comment(`${name}=${quoted(value)}`)].join("\n");
  };
  const blocks = [
    comment(`${MARKER}. Do not edit: change the config files, and run confold docs --format env.`),
    block([settings.envVar], [`The environment: ${namesOf(environments).join(", ")}.`]),
  ];

  // The variables that placeholders and deploys ask for, with the keys that they serve. Those that
  // no key's block lists get blocks of their own at the end.
  const unlisted = model.placeholderVariables();
  for (const { kind, name, key } of environments.flatMap(({ needs }) => needs))
    if (kind === "variable") unlisted.set(name, (unlisted.get(name) ?? new Set<string>()).add(key));
  unlisted.delete(settings.envVar);

  for (const key of keysBelow(root)) {
    const { scope, shape } = key;
    if (!isConcrete(scope) || key.fields) continue;
    const names = model.variables(scope);
    for (const name of names) unlisted.delete(name);
    const summary = [describeType(key), ...describeTraits(key), ...rulesBesideType(key)].join(", ");
    const notes = [...(shape.docs?.split("\n") ?? []), `${formatPath(scope)}: ${summary}`];
    if (names.length) blocks.push(block(names, notes, model.commonValue(scope)));
  }
  for (const [name, keys] of unlisted) blocks.push(block([name], [`For ${[...keys].join(", ")}.`]));
  return `${blocks.join("\n\n")}\n`;
}
