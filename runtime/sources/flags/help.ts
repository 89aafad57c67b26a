import { inspect } from "node:util";
import {
  embeddedValues,
  isEmpty,
  isSecret,
  mask,
  printable,
  rulesIn,
  secretsByShape,
  selectEnvironment,
  shapeOf,
  supplyingVariable,
  valueAt,
} from "../../core/internal.js";
import type { Definition, EnvironmentDefinition, Shape } from "../../core/internal.js";
import { flagNames, keysIn, type FlagKey } from "./flag-keys.js";

/** `environment` is undefined for a secret, whose `@enum` would tell what it may be. */
function typeOf(shape: Shape, environment: string | undefined): string {
  const rules = environment === undefined ? [] : rulesIn(shape, environment);
  const choices = rules.findLast(({ name }) => name === "enum")?.argument;
  if (Array.isArray(choices) && !shape.item) return choices.map(String).join("|");
  const { item, types } = shape;
  const list =
    item && !item.fields ? `${typeOf(item, environment)}${shape.separator ?? ","}…` : "json";
  const words: Record<string, string> = { list, table: "json", map: "key=value,…" };
  return types.map((type) => words[type] ?? type).join("|");
}

/** Help must also print where no environment is selected, and then shows no defaults. */
function environmentFor(definition: Definition, name?: string): EnvironmentDefinition | undefined {
  try {
    return selectEnvironment(definition, name, process.env);
  } catch (thrown) {
    if (name !== undefined) throw thrown;
    return undefined;
  }
}

function usageOf({ path, shape }: FlagKey, environment: string | undefined): string {
  const names = flagNames(path, shape).sort((a, b) => a.length - b.length);
  return shape.types.join() === "boolean"
    ? names.map((name) => name.replace(/^--/, "--[no-]")).join(", ")
    : `${names.join(", ")} <${typeOf(shape, environment)}>`;
}

/** Each key's flags and type, then its docs, then its default and variable. */
export function flagHelp(
  definition: Definition,
  configFlag: string | undefined,
  environmentName: string | undefined,
): string {
  const root = shapeOf(definition);
  const environment = environmentFor(definition, environmentName);
  const values = environment ? embeddedValues(definition, environment) : {};
  const secrets = secretsByShape(root);

  const describe = (key: FlagKey): string[] => {
    const { path, shape } = key;
    const secret = isSecret(secrets, path);
    const value = secret || shape.fields ? undefined : valueAt(values, path);
    const shown = inspect(mask(secrets, value, path), { breakLength: Infinity, compact: true });
    const unit = shape.types.includes("duration") && typeof value === "number" ? "ms" : "";
    const variable = supplyingVariable({ definition }, path);
    const facts = [
      ...(isEmpty(value) ? [] : [`Default: ${shown}${unit}.`]),
      ...(variable === definition.envVar ? [] : [`Variable: ${variable}.`]),
    ];
    return [
      usageOf(key, secret ? undefined : (environment?.name ?? "")),
      ...(shape.docs?.split("\n") ?? []),
      shape.deprecated ? `Deprecated: ${shape.deprecated.text}` : "",
      facts.join(" "),
    ];
  };
  const entries = keysIn(root)
    .filter(({ shape }) => !shape.fields || shape.flags)
    .map(describe);
  if (configFlag)
    entries.unshift([`${configFlag} <file>`, "Reads more values from a config file."]);
  return entries
    .flatMap((lines) =>
      lines.filter(Boolean).map((line, index) => " ".repeat(index ? 6 : 2) + printable(line)),
    )
    .join("\n");
}
