import { inspect } from "node:util";
import {
  contentsOf,
  isEmpty,
  isSecretValue,
  mask,
  maskText,
  printable,
  rulesIn,
  secretsByShape,
  selectEnvironment,
  valueAt,
} from "../../core/internal.js";
import type { Definition, EnvironmentDefinition, Shape } from "../../core/internal.js";
import { variableForKey } from "../../layers/variable-for-key.js";
import { flagNames, keysIn, type FlagKey } from "./flag-keys.js";

/**
 * The text for `--help`. Each key gets a paragraph like this one:
 *
 *     -p, --port, --server.port <number>
 *         Port to listen on.
 *         Default: 80. Variable: APP_SERVER_PORT.
 */
export function flagHelp(definition: Definition, configFlag?: string, envName?: string): string {
  const contents = contentsOf(definition);
  const root = contents.shape();
  const environment = environmentForHelp(definition, envName);
  const defaults = environment ? contents.prebuilt(environment).values : {};
  const secrets = secretsByShape(root);

  function describeKey(key: FlagKey): string[] {
    const { path, shape } = key;
    const secret = isSecretValue(secrets, valueAt(defaults, path), path);
    const value = secret || shape.fields ? undefined : valueAt(defaults, path);
    const shown = inspect(mask(secrets, value, path), { breakLength: Infinity, compact: true });
    const unit = shape.types.includes("duration") && typeof value === "number" ? "ms" : "";
    const variable = variableForKey(definition, root, path);
    const notes: string[] = [];
    if (!isEmpty(value)) notes.push(`Default: ${shown}${unit}.`);
    if (variable && variable !== definition.envVar) notes.push(`Variable: ${variable}.`);
    // A secret's `@enum` would tell what the secret may be, so its rules are not looked at.
    const usage = describeUsage(key, secret ? undefined : (environment?.name ?? ""));
    const deprecation = shape.deprecated ? `Deprecated: ${shape.deprecated.text}` : "";
    return [usage, ...(shape.docs?.split("\n") ?? []), deprecation, notes.join(" ")];
  }

  // A table is listed only if it has a `@flag`; its keys are listed in any case.
  const keys = keysIn(root).filter(({ shape }) => !shape.fields || shape.flags);
  const paragraphs = keys.map(describeKey);
  if (configFlag)
    paragraphs.unshift([`${configFlag} <file>`, "Reads more values from a config file."]);
  return paragraphs.map(printParagraph).join("\n");
}

function printParagraph(lines: string[]): string {
  return `  ${lines.filter(Boolean).map(printable).join("\n      ")}`;
}

/** Help must print even if no environment is selected, and then shows no defaults. */
function environmentForHelp(
  definition: Definition,
  name?: string,
): EnvironmentDefinition | undefined {
  try {
    return selectEnvironment(definition, name, process.env);
  } catch (thrown) {
    if (name !== undefined) throw thrown;
    return undefined;
  }
}

/** A key's flags, shortest first, and what they take: `-p, --port <number>`, `--[no-]debug`. */
function describeUsage({ path, shape }: FlagKey, environment: string | undefined): string {
  const names = flagNames(path, shape).sort((a, b) => a.length - b.length);
  return shape.types.join() === "boolean"
    ? names.map((name) => name.replace(/^--/, "--[no-]")).join(", ")
    : `${names.join(", ")} <${describeType(shape, environment)}>`;
}

/**
 * What to type as a key's value: `number`, `string,…` for a list, or `debug|info` for an `@enum` in
 * `environment`. Without an environment, no `@enum` is shown.
 */
function describeType(shape: Shape, environment: string | undefined): string {
  const { item, types, separator = "," } = shape;
  const rules = environment === undefined ? [] : rulesIn(shape, environment);
  const choices = rules.findLast(({ name }) => name === "enum")?.argument;
  if (Array.isArray(choices) && !item) return choices.map(String).map(maskText).join("|");
  const list = item && !item.fields ? `${describeType(item, environment)}${separator}…` : "json";
  const containers: Record<string, string> = { list, table: "json", map: "key=value,…" };
  return types.map((type) => containers[type] ?? type).join("|");
}
