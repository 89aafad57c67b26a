// The one checker: it holds merged values to their rules, at build time and at load.
import { formatPath, type Path } from "../data/path.js";
import { isEmpty, isList, isTable, isTemplate, own } from "../data/table.js";
import type { Definition } from "../definition.js";
import { error, isError, type IssueCode } from "../issue.js";
import { childShape, isRequiredRule, rulesIn, type Rule, type Shape } from "../shape.js";
import { reportAt } from "./origins.js";
import { describeValue, isSecret } from "./secrets.js";
import type { Load } from "./state.js";
import { variableName } from "./variable-names.js";

/**
 * Holds the unchecked keys to their rules, and sees that nothing the types promise is missing.
 * A check before a deploy passes `isDeferred`, to skip the rules that it cannot judge yet.
 */
export function check(load: Load, isDeferred?: (rule: Rule, path: Path) => boolean): void {
  const { definition, environment } = load;
  // A key whose value was refused needs no second issue for being empty.
  const refused = new Set(load.issues.filter(isError).map((issue) => issue.key));

  // Per table, the keys whose absence matters. Asking each item for every key that any item has
  // would make a list of unlike tables quadratic.
  const expected = new Map<Shape, string[]>();

  const fail = (path: Path, code: IssueCode, problem: string, hint: string): void => {
    if (!refused.has(formatPath(path)))
      reportAt(load, error(code, `${formatPath(path)} ${problem}`, { hint }), path);
  };

  const visit = (value: unknown, shape: Shape, path: Path): void => {
    if (isTemplate(value)) return;
    const run = (rule: Rule): string | undefined =>
      isDeferred?.(rule, path)
        ? undefined
        : definition.rules?.[rule.name]?.(value, rule.argument as never, load as never);
    const rules = rulesIn(shape, environment.name);
    const requiredRules = rules.filter(isRequiredRule);

    // An empty value of a required or secret key stands for one that is filled in later, so the
    // other rules do not apply to it.
    if (value === undefined || ((requiredRules.length || shape.secret) && isEmpty(value))) {
      const broken = requiredRules.find((rule) =>
        rule.name === "required" ? !rule.ifPresent || value !== undefined : run(rule),
      );
      if (broken ?? (value === undefined && !shape.optional)) {
        const when = broken?.argument ? ` when ${broken.argument as string}` : "";
        const hint =
          broken?.message ?? howToSupply(load, path, !!shape.secret && value === undefined);
        fail(
          path,
          "required",
          `is required in ${environment.name}${when}, but has no value.`,
          hint,
        );
      } else if (shape.fields && isTable(value)) visitChildren(value, shape, path);
      return;
    }
    for (const rule of value === null ? [] : rules) {
      const wanted = !isRequiredRule(rule) && run(rule);
      if (!wanted) continue;
      const secret = isSecret(load, path);
      const found = describeValue(value, secret) + (shape.types[0] === "duration" ? " ms" : "");
      // The choices of a secret would tell what it is in other environments.
      const shown = secret && rule.name === "enum" ? "be a value that @enum lists" : wanted;
      const problem = rule.message
        ? `is ${found}: ${rule.message}`
        : `must ${shown}, but is ${found}.`;
      fail(path, "rule", problem, `Change the value, or the rule at ${rule.at}.`);
    }
    visitChildren(value, shape, path);
  };

  const visitChildren = (value: unknown, shape: Shape, path: Path): void => {
    // A gap in a list ends it: the first missing item is reported, and no more.
    for (let index = 0; isList(value) && index < value.length; index++) {
      visit(value[index], childShape(shape, index) as Shape, [...path, index]);
      if (!(index in value)) break;
    }
    if (!isTable(value)) return;
    const keys = expected.get(shape) ?? keysThatMatter(shape);
    expected.set(shape, keys);
    for (const key of new Set([...keys, ...Object.keys(value)])) {
      visit(own(value, key), childShape(shape, key) as Shape, [...path, key]);
    }
  };

  // A CEL rule may read any key, so it runs again whenever something has changed.
  if (load.unchecked.size) for (const key of definition.dependent ?? []) load.unchecked.add(key);
  for (const key of load.unchecked) {
    const shape = childShape(load.shape(), key);
    if (shape) visit(own(load.values, key), shape, [key]);
  }
}

/** A table's keys that must be present, or that have a rule which may ask for them. */
function keysThatMatter({ fields = {} }: Shape): string[] {
  return Object.keys(fields).filter((key) => !fields[key]?.optional || fields[key].rules);
}

/**
 * The hint for a missing value. `mayBeWithheld` says that a file may hold it, for local use only.
 */
function howToSupply(load: Load, path: Path, mayBeWithheld: boolean): string {
  const name = supplyingVariable(load, path);
  if (load.env[`${name}_FILE`])
    return `${name}_FILE needs secretFiles() in sources, and a file that is not empty.`;
  return `Set ${name}.${mayBeWithheld ? " A secret in a file serves local environments only." : ""}`;
}

/** Each definition's `@env` names by path, since every item of a long list may have its own. */
const taggedVariables = new WeakMap<Definition, Map<string, string>>();

/** The first name in the `@env` of the key at `path`. */
export function taggedVariable(definition: Definition, path: Path): string | undefined {
  let names = taggedVariables.get(definition);
  if (!names) {
    taggedVariables.set(definition, (names = new Map<string, string>()));
    for (const [name, at, isAlias] of definition.variables ?? [])
      if (at && !isAlias) names.set(formatPath(at), name);
  }
  return names.get(formatPath(path));
}

/** The variable to suggest for a key: its `@env` name if it has one. */
export function supplyingVariable({ definition }: Pick<Load, "definition">, path: Path): string {
  const { envPrefix, nodeConfig } = definition;
  return (
    taggedVariable(definition, path) ??
    nodeConfig?.variableOf(path, envPrefix) ??
    variableName(envPrefix, path)
  );
}
