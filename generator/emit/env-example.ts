import { formatPath, isContainer, printable } from "../../runtime/core/internal.js";
import { isConcrete, keysBelow } from "../keys/key.js";
import type { RedactedModel } from "../model/redacted.js";
import { describeTraits, describeType, rulesBesideType, showValue } from "./describe.js";
import { MARKER } from "./output-file.js";

function textOf(value: unknown): string {
  if (!isContainer(value)) return typeof value === "string" ? value : showValue(value);
  return JSON.stringify(value, (_, each: unknown) =>
    typeof each === "bigint" ? String(each) : each,
  );
}

/** Text that a shell and `dotenv()` both read back as the value; empty where there is none. */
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
  const comment = (line: string): string => `# ${printable(line)}`.trimEnd();
  const needing = (names: string[]): string[] =>
    environments.flatMap(({ name, needs }) =>
      needs.some((need) => names.includes(need.name)) ? name : [],
    );
  const entry = ([name = "", ...others]: string[], notes: string[], value?: unknown): string => {
    const needed = needing([name, ...others]);
    const isLive = needed.length > 0 && /^[A-Za-z_]\w*$/.test(name);
    return [
      ...notes.map(comment),
      ...(others.length ? [comment(`Also read from ${others.join(", ")}.`)] : []),
      ...(needed.length ? [comment(`Needed in ${needed.join(", ")}.`)] : []),
      isLive ? `${name}=` : comment(`${name}=${quoted(value)}`),
    ].join("\n");
  };

  // The variables that placeholders and deploys ask for. Those of keys leave it as they are listed.
  const asked = model.placeholderVariables();
  for (const { kind, name, key } of environments.flatMap(({ needs }) => needs))
    if (kind === "variable") asked.set(name, (asked.get(name) ?? new Set<string>()).add(key));
  const entries = [...keysBelow(root)].flatMap((key) => {
    const { scope, shape } = key;
    if (!isConcrete(scope) || key.fields) return [];
    const names = model.variables(scope);
    for (const name of names) asked.delete(name);
    const summary = [describeType(key), ...describeTraits(key), ...rulesBesideType(key)].join(", ");
    const notes = [...(shape.docs?.split("\n") ?? []), `${formatPath(scope)}: ${summary}`];
    return names.length ? entry(names, notes, model.commonValue(scope)) : [];
  });
  asked.delete(settings.envVar);
  const blocks = [
    comment(`${MARKER}. Do not edit: change the config files, and run confold docs --format env.`),
    entry([settings.envVar], [`The environment: ${environments.map((e) => e.name).join(", ")}.`]),
    ...entries,
    ...[...asked].map(([name, keys]) => entry([name], [`For ${[...keys].join(", ")}.`])),
  ];
  return `${blocks.join("\n\n")}\n`;
}
