import { formatPath, type Path } from "../data/path.js";
import { isEmpty, isList, isTable, own } from "../data/table.js";
import { isTemplate } from "../data/template.js";
import { error, isError, type IssueCode } from "../issue.js";
import { childShape, isRequiredRule, rulesIn, type Rule, type Shape } from "../shape.js";
import { placeOf } from "./origins.js";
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

  // The keys whose absence may matter, so that a list of unlike tables stays linear.
  const expected = new Map<Shape, string[]>();

  const visit = (value: unknown, shape: Shape, path: Path): void => {
    const fail = (code: IssueCode, message: string, hint: string): void => {
      const key = formatPath(path);
      if (!refused.has(key)) {
        load.issues.push(error(code, key + message, { key, ...placeOf(load, path), hint }));
      }
    };
    const run = (rule: Rule): string | undefined =>
      isDeferred?.(rule, path)
        ? undefined
        : definition.rules?.[rule.name]?.(value, rule.argument as never, load as never);
    const rules = rulesIn(shape, environment.name);
    const demands = rules.filter(isRequiredRule);
    if (isTemplate(value)) return;

    if (value === undefined || ((demands.length || shape.secret) && isEmpty(value))) {
      const demand = demands.find((rule) =>
        rule.name === "required" ? !rule.ifPresent || value !== undefined : run(rule),
      );
      if (demand ?? (value === undefined && !shape.optional)) {
        const when = demand?.argument ? ` when ${demand.argument as string}` : "";
        const message = ` is required in ${environment.name}${when}, but has no value.`;
        fail(
          "required",
          message,
          demand?.message ?? howToSupply(load, path, !!shape.secret && value === undefined),
        );
      } else if (shape.fields && isTable(value)) visitChildren(value, shape, path);
      return;
    }
    for (const rule of value === null ? [] : rules) {
      const wanted = !demands.includes(rule) && run(rule);
      if (!wanted) continue;
      const unit = shape.types[0] === "duration" ? " ms" : "";
      const secret = isSecret(load, path);
      const found = describeValue(value, secret) + unit;
      // The choices of a secret tell what it is elsewhere.
      const shown = secret && rule.name === "enum" ? "be a value that @enum lists" : wanted;
      const message = rule.message
        ? ` is ${found}: ${rule.message}`
        : ` must ${shown}, but is ${found}.`;
      fail("rule", message, `Change the value, or the rule at ${rule.at}.`);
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
    if (!expected.has(shape)) {
      const fields = Object.entries(shape.fields ?? {});
      expected.set(
        shape,
        fields.flatMap(([key, { optional, rules }]) => (optional && !rules ? [] : key)),
      );
    }
    for (const key of new Set([...(expected.get(shape) as string[]), ...Object.keys(value)])) {
      visit(own(value, key), childShape(shape, key) as Shape, [...path, key]);
    }
  };

  if (load.unchecked.size) for (const key of definition.dependent ?? []) load.unchecked.add(key);
  for (const key of load.unchecked) {
    const shape = childShape(load.shape(), key);
    if (shape) visit(own(load.values, key), shape, [key]);
  }
}

function howToSupply(load: Load, path: Path, mayBeWithheld: boolean): string {
  const name = supplyingVariable(load, path);
  if (load.env[`${name}_FILE`])
    return `${name}_FILE needs secretFiles() in sources, and a file that is not empty.`;
  return `Set ${name}.${mayBeWithheld ? " A secret in a file serves local environments only." : ""}`;
}

/** The variable to suggest for a key: its `@env` name if it has one. */
export function supplyingVariable({ definition }: Pick<Load, "definition">, path: Path): string {
  const key = formatPath(path);
  const named = definition.variables?.findLast(
    ([, at, isAlias]) => at && at.at(-1) === path.at(-1) && !isAlias && formatPath(at) === key,
  );
  return named?.[0] ?? variableName(definition.envPrefix, path);
}
