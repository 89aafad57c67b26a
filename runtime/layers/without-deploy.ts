import {
  applyVariables,
  check,
  children,
  childShape,
  copy,
  fixedPart,
  isCelRule,
  isContainer,
  isEmpty,
  isRequiredRule,
  isSuppliedAtDeploy,
  isTemplate,
  leftOutOf,
  reusePlaceholders,
  rulesIn,
  runAsync,
  runSync,
  stackLayer,
  startLoad,
  throwErrors,
  valueAt,
} from "../core/internal.js";
import type { Load, Path, PathPattern, Shape, Variables } from "../core/internal.js";

// A load as far as it can go before a deploy: with no variables, no secret stores and no private
// files. The build, `set`, `saveValue` and the previews all work this way, so they agree.

/**
 * Whether reading `pattern` meets a value that only a deploy can supply. The key at `own` does not
 * count.
 */
function readsUnknown(load: Load, pattern: PathPattern, own: Path): boolean {
  const visit = (value: unknown, shape: Shape | undefined, path: Path): boolean => {
    if (isTemplate(value)) return true;
    const isRequired = rulesIn(shape, load.environment.name).some(isRequiredRule);
    if (isRequired && isEmpty(value) && path.join() !== own.join()) return true;
    // A table's required keys may be missing from it, so its shape names them.
    const allSteps = (): Path =>
      shape?.fields && value ? Object.keys(shape.fields) : children(value).map(([step]) => step);
    // Past the end of the pattern, as at a null in it, everything below is read.
    const named = pattern[path.length] ?? null;
    return (named === null ? allSteps() : [named]).some((step) =>
      visit(valueAt(value, [step]), childShape(shape, step), [...path, step]),
    );
  };
  return visit(load.values, load.shape(), []);
}

/**
 * Resolves the placeholders of merged layers and runs the rules. `merged.values` stays as it is.
 * In the result, a placeholder that has no value yet is still a template, and the issues include
 * the missing values.
 */
export async function checkWithoutDeploy(merged: Load): Promise<Load> {
  const load: Load = { ...merged, values: copy(merged.values) };
  await runAsync(reusePlaceholders(load));

  const leftOut = leftOutOf(load);

  // CEL is slow to import, so only a folder that uses it pays for that.
  const usesCel = Object.keys(load.definition.rules ?? {}).some(isCelRule);
  const cel = usesCel ? await import("../cel/references.js") : undefined;
  check(load, ({ name, argument }, path) => {
    // A deploy may bring what was left out here, such as the second item that `@min 2` asks for.
    if (!isCelRule(name)) return leftOut.meets(path) && isContainer(valueAt(load.values, path));
    if (!cel || !load.definition.rules?.[name]) return false;
    const { references } = cel.readCel(argument as string, path.map(String));
    const patterns = references.map((each) => cel.referencedScope(each));
    return patterns.some(
      (each) => readsUnknown(load, each, path) || leftOut.meets(fixedPart(each)),
    );
  });
  return load;
}

/**
 * The same layers with this machine's variables on top. Unlike a real load, it runs no rules and
 * keeps a placeholder that has no value, so that prod can be looked at from a laptop.
 */
export function withVariables(checked: Load, variables: Variables): Load {
  const env = Object.fromEntries(Object.entries(variables).filter(([, value]) => value));
  const load = startLoad({ ...checked, env });
  for (const layer of checked.layers) stackLayer(load, layer);
  applyVariables(load, env);
  return withPlaceholdersResolved(load);
}

/** Resolves what it can, in place, and throws unless all that is wrong is for the deploy to supply. */
export function withPlaceholdersResolved(load: Load): Load {
  runSync(reusePlaceholders(load));
  throwErrors(load.issues.filter((issue) => !isSuppliedAtDeploy(issue)));
  return load;
}
