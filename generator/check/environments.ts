import {
  check,
  children,
  childShape,
  copy,
  holdsTemplate,
  isEmpty,
  isRequiredRule,
  isTemplate,
  own,
  parsePath,
  placeholders,
  rulesIn,
  runSync,
  stackLayer,
  startLoad,
  valuesFor,
  type Definition,
  type Issue,
  type Load,
  type RuleCheck,
  type Shape,
  type Table,
} from "../../runtime/core/internal.js";
import type { Chain } from "../discover/discover.js";
import type { BuiltLayer } from "./convert-layers.js";
import { needsOf, type Need } from "./needs.js";
import { isCelRule } from "./rule-checks.js";

/** An environment as far as the build can know it. */
export interface Environment extends Chain {
  /** The merged values, placeholders unresolved: what the generated file embeds. */
  values: Table;
  /** A load with no variables. Placeholders that need one are still templates in it. */
  load: Load;
  needs: Need[];
  /** Top-level keys that a load must finish. */
  pending: string[];
}

export function emptyLoad(
  definition: Definition,
  shape: Shape,
  { name, local, entries, layers }: Chain,
): Load {
  const environment = { name, local, entries, layers: layers.map((layer) => layer.name) };
  return startLoad({
    definition,
    environment,
    options: {},
    env: {},
    shape: () => shape,
    embedded: undefined,
  });
}

/** Whether any part of the value comes only at load. Adds the names of those parts to `names`. */
function findUnknowns(
  value: unknown,
  shape: Shape | undefined,
  environment: string,
  names: Set<string>,
): boolean {
  if (isTemplate(value)) return true;
  if (isEmpty(value) && rulesIn(shape, environment).some(isRequiredRule)) return true;
  const steps =
    shape?.fields && value ? Object.keys(shape.fields) : children(value).map(([step]) => step);
  const unknown = steps.filter((step) =>
    findUnknowns(own(value, step), childShape(shape, step), environment, names),
  );
  // A table of fixed keys is unknown only in those keys.
  for (const step of unknown)
    if (!childShape(shape, step)?.fields || !own(value, step) || isTemplate(own(value, step)))
      names.add(String(step));
  return unknown.length > 0;
}

/** A CEL rule that names a value which comes only at load waits for it. */
function deferringCel(load: Load, onDefer: () => void): Definition {
  const rules: Record<string, RuleCheck> = { ...load.definition.rules };
  const unknown = new Set<string>();
  if (Object.keys(rules).some(isCelRule))
    findUnknowns(load.values, load.shape(), load.environment.name, unknown);
  for (const [name, run] of Object.entries(rules).filter(([each]) => isCelRule(each))) {
    rules[name] = (value, expression: string, current) => {
      const words =
        expression.match(/[\p{L}\d_-]+/gu)?.flatMap((word) => [word, ...word.split("-")]) ?? [];
      if (!words.some((word) => unknown.has(word)) && !holdsTemplate(value))
        return run(value, expression as never, current);
      onDefer();
      return undefined;
    };
  }
  return { ...load.definition, rules };
}

/** Runs the same merge and checks as a load, and sets aside what only a deploy can supply. */
export function checkEnvironment(
  chain: Chain,
  layers: BuiltLayer[],
  definition: Definition,
  shape: Shape,
): [Environment, Issue[]] {
  const merged = emptyLoad(definition, shape, chain);
  for (const layer of layers) {
    stackLayer(merged, { ...layer, values: valuesFor(chain.local, layer.values, layer.withheld) });
  }
  const { values } = merged;
  const templated = Object.keys(values).filter((key) => holdsTemplate(values[key]));
  const load: Load = { ...merged, values: templated.length ? copy(values) : values };
  if (templated.length) runSync(placeholders(load));
  let deferred: readonly string[] = [];
  check({ ...load, definition: deferringCel(load, () => (deferred = definition.dependent ?? [])) });

  const waits = ({ code }: Issue): boolean =>
    code === "required" || code === "unresolved-placeholder";
  const waiting = load.issues.filter(waits).map(({ key = "" }) => parsePath(key)?.[0] as string);
  const pending = [...new Set([...templated, ...waiting, ...deferred])];
  return [
    { ...chain, values, load, needs: needsOf(load), pending },
    load.issues.filter((issue) => !waits(issue)),
  ];
}
