// One environment with this machine's variables on top, for `print`, `explain` and
// `check --deploy`.

import {
  bigintAsText,
  ConfigError,
  describePlace,
  diff,
  equal,
  explain,
  gather,
  holdsTemplate,
  isContainer,
  isError,
  isFatal,
  isSecretValue,
  isTemplate,
  load,
  mapChildren,
  mask,
  placeOf,
  runSync,
  valueAt,
  type Comparable,
  type Definition,
  type Difference,
  type Explanation,
  type Issue,
  type Load,
  type LoadOptions,
  type Path,
  type Table,
  type Variables,
} from "../../runtime/core/internal.js";
import { encryptedValue } from "../../runtime/formats/read/encrypted.js";
import { misreadWarning } from "../../runtime/layers/misreads.js";
import { withPlaceholdersResolved, withVariables } from "../../runtime/layers/without-deploy.js";
import type { Disk } from "../../runtime/node-config/folder.js";
import { prepare } from "../../runtime/node-config/layout.js";
import type { Environment } from "../check/check.js";
import { isNodeConfig } from "../discover/settings.js";
import { isConcrete, keysBelow } from "../keys/key.js";
import { toDefinition } from "./definition.js";
import { environmentNamed } from "./model.js";
import type { RedactedModel } from "./redacted.js";

/** In the node-config layout a load reads the folder, which here is the one that was asked for. */
function inFolder({ dir, settings }: RedactedModel, options: LoadOptions): LoadOptions {
  if (!isNodeConfig(settings)) return options;
  return { ...options, env: { NODE_CONFIG_DIR: dir, ...options.env } };
}

function gatherNodeConfig(model: RedactedModel, given: LoadOptions, disk?: Disk): Load {
  const built = toDefinition(model.unredacted, { embed: true });
  const { read, definition, options } = prepare(built, inFolder(model, given), disk);
  return withPlaceholdersResolved(runSync(gather(read, definition, options, () => undefined)));
}

/**
 * An environment's masked values and their origins. It runs no rules, so that prod can be looked at
 * from a laptop that lacks prod's variables.
 */
export class Preview {
  readonly warnings: Issue[];
  readonly #load: Load;

  /** `disk` is for the node-config layout, in which a load reads the folder. */
  constructor(model: RedactedModel, environment: string, variables: Variables, disk?: Disk) {
    if (isNodeConfig(model.settings) && !model.settings.environments)
      this.#load = gatherNodeConfig(model, { environment, env: variables }, disk);
    else {
      const checked = environmentNamed(model.unredacted, environment) as Environment;
      this.#load = withVariables(checked.load, variables);
    }
    this.warnings = this.#load.issues.filter((issue) => !isError(issue));
  }

  /** The masked values. A placeholder that has no value yet shows as its text. */
  get values(): Table {
    return mask(this.#load, this.#load.values, []) as Table;
  }

  /** The real values, for `print --reveal`. ESLint lists the files that may ask. */
  get unredacted(): Table {
    const reveal = (value: unknown): unknown => {
      if (isContainer(value)) return mapChildren(value, reveal);
      return isTemplate(value) ? value.text : value;
    };
    return reveal(this.#load.values) as Table;
  }

  isSecret(path: Path): boolean {
    return isSecretValue(this.#load, valueAt(this.#load.values, path), path);
  }

  /** Why `values` does not show the real value at `path`, if it does not. */
  hides(path: Path): "placeholder" | "secret" | undefined {
    const value = valueAt(this.#load.values, path);
    if (holdsTemplate(value)) return "placeholder";
    return equal(mask(this.#load, value, path), value) ? undefined : "secret";
  }

  /** How these values, as JSON holds them, differ from another tool's. Both sides are masked. */
  differencesFrom(theirs: Table): Difference[] {
    const ours = JSON.parse(JSON.stringify(this.unredacted, bigintAsText)) as Table;
    const side = (values: Table): Comparable => {
      return { values, dump: () => mask(this.#load, values, []) as Table };
    };
    return diff(side(theirs), side(ours));
  }

  explain(path: Path): Explanation {
    return explain(this.#load, path);
  }

  /** Where the value came from: a file and line, or a variable. */
  origin(path: Path): string {
    return describePlace(placeOf(this.#load, path) ?? {}) ?? "";
  }
}

/** The warnings and errors of a real load. */
function issuesOfLoad(model: RedactedModel, definition: Definition, options: LoadOptions): Issue[] {
  const issues: Issue[] = [];
  const onWarning = (issue: Issue): void => void issues.push(issue);
  try {
    load(definition, { ...inFolder(model, options), onWarning, deferMissing: false });
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    issues.push(...thrown.issues);
  }
  return issues;
}

/** Warns of the app's variables that another tool has yet to decrypt. A load is spared this search. */
function ciphertextAmong(env: object, model: RedactedModel): Issue[] {
  const scopes = Array.from(keysBelow(model.root), ({ scope }) => scope).filter(isConcrete);
  const names = new Set([
    ...scopes.flatMap((scope) => model.variables(scope)),
    ...model.placeholderVariables().keys(),
  ]);
  return Object.entries(env).flatMap(([name, value]) => {
    const misread = names.has(name) && encryptedValue(String(value), [name]);
    return misread ? misreadWarning(misread, name, { source: `env:${name}` }) : [];
  });
}

/**
 * The issues that the app would meet at start, and the variables that set no key. Those about a
 * secret store's values are left out, since only the app has the store.
 */
export function deployIssues(model: RedactedModel, options: LoadOptions): Issue[] {
  const definition = toDefinition(model.unredacted, { embed: true });
  const issues = issuesOfLoad(model, definition, options);
  // Only a pedantic load looks for every unused variable.
  const pedantic = options.pedantic
    ? []
    : issuesOfLoad(model, definition, { ...options, pedantic: true });
  const listed = new Set(issues.map(({ source }) => source));
  for (const issue of pedantic)
    if (issue.code === "unused-variable" && !listed.has(issue.source))
      issues.push({ ...issue, severity: "warning" });

  for (const issue of ciphertextAmong(options.env ?? {}, model))
    issues.push(isFatal(issue, options) ? { ...issue, severity: "error" } : issue);

  const wanting = model.environments.flatMap((each) => [each, ...each.optionalTables]);
  const needs = wanting.flatMap((each) => each.needs);
  const storeSecrets = needs.filter(({ kind }) => kind === "secret").map(({ name }) => name);
  return issues.filter(({ subject = "" }) => !storeSecrets.includes(subject));
}
