import {
  children,
  equal,
  holdsTemplate,
  isContainer,
  isList,
  isSecret,
  MASK,
  mask,
  maskText,
  showScalar,
  valueAt,
} from "../../runtime/core/internal.js";
import type { Path, Scope, Secrets, Shape } from "../../runtime/core/internal.js";
import { flagNames } from "../../runtime/sources/flags/flag-keys.js";
import { isConcrete, tagsNamed, type Key } from "../keys/key.js";
import { describeRules } from "../tags/describe.js";
import { secretsOf, type Model } from "./model.js";
import { VariableNames } from "./variable-names.js";

/** The values that `@enum` and `@not` list for a secret tell what it is, or once was. */
function withoutListedValues(shape: Shape, isMasked: boolean): Shape {
  const { rules = [], item, entry, secret = false } = shape;
  const lists = (name: string): boolean =>
    (name === "not" && (isMasked || secret)) || (name === "enum" && secret);
  return {
    ...shape,
    rules: rules.filter(({ name }) => !lists(name)),
    ...(item && { item: withoutListedValues(item, isMasked) }),
    ...(entry && { entry: withoutListedValues(entry, isMasked) }),
  };
}

/** What may be said of a key in docs, schemas and editors. Nothing that it gives holds a secret. */
export class RedactedModel {
  readonly model: Model;
  private readonly secrets: Secrets;
  private names: VariableNames | undefined;

  constructor(model: Model) {
    this.model = model;
    this.secrets = secretsOf(model);
  }

  isSecret(scope: Scope | Path): boolean {
    return isSecret(
      this.secrets,
      scope.map((step) => step ?? 0),
    );
  }

  /** The key's shape, less the rules that would give a secret away. */
  shape({ scope, shape }: Key): Shape {
    return withoutListedValues(shape, this.isSecret(scope));
  }

  /** Words that qualify the type. */
  traits({ scope, shape, fields }: Key): string[] {
    return [
      ...(shape.optional ? ["optional"] : []),
      ...(!fields && this.isSecret(scope) ? ["secret"] : []),
      ...(shape.merge ? [`merge ${shape.merge}`] : []),
    ];
  }

  rules(key: Key): string[] {
    const shape = this.shape(key);
    // The type already lists the choices.
    const rules = shape.rules?.filter(({ argument }) => !argument || argument !== key.choices);
    return describeRules({ ...shape, rules: rules ?? [] }).map(maskText);
  }

  examples(key: Key): string[] {
    if (this.isSecret(key.scope)) return [];
    return [...new Set(tagsNamed(key, "example").map(({ argument }) => maskText(argument)))];
  }

  variables(path: Path): string[] {
    return (this.names ??= new VariableNames(this.model)).of(path);
  }

  flags({ scope, shape }: Key): string[] {
    return isConcrete(scope) ? flagNames(scope, shape) : [];
  }

  /** The value in each environment, in words. */
  values(path: Path): [environment: string, value: string | undefined][] {
    return this.model.environments.map(({ name, load }) => {
      const value = valueAt(load.values, path);
      if (value === undefined) return [name, undefined];
      return [name, showValue(mask(this.secrets, value, path))];
    });
  }

  /** A value that may be copied into a file as it is: settled, and with nothing to mask. */
  plainValue(path: Path, environment: Model["environments"][number]): unknown {
    const value = valueAt(environment.load.values, path);
    return !holdsTemplate(value) && equal(mask(this.secrets, value, path), value)
      ? value
      : undefined;
  }

  /** The plain value, if every environment has the same one. */
  commonValue(path: Path): unknown {
    const [first, ...others] = this.model.environments.map((each) => this.plainValue(path, each));
    return others.every((other) => equal(other, first)) ? first : undefined;
  }
}

/** A masked value on one line, much like JSON, but with big integers, infinities and dates as they are. */
export function showValue(value: unknown): string {
  if (value === MASK) return MASK;
  if (!isContainer(value)) return showScalar(value);
  if (isList(value)) return `[${value.map(showValue).join(", ")}]`;
  return `{${children(value)
    .map(([key, child]) => `${JSON.stringify(key)}: ${showValue(child)}`)
    .join(", ")}}`;
}
