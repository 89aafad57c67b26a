// `@optional` on a table, an item or an entry: leaves it out if the deploy has not supplied it.
import { valueAt, walk, type Path } from "../../data/path.js";
import {
  children,
  holdsTemplate,
  isContainer,
  isEmpty,
  isList,
  isTable,
  isTemplate,
  own,
  put,
  type Table,
} from "../../data/table.js";
import { isSecretValue } from "../../load/secrets.js";
import type { Load } from "../../load/state.js";
import { childShape, type Shape } from "../../shape.js";
import { parseTemplate, type Part, type Placeholder } from "../placeholder-syntax.js";
import { isUnfilled } from "../placeholders.js";
import { LeftOut } from "./left-out.js";
import type { DerivedOrigins } from "./origins.js";

/** A variable or a secret: what a placeholder may need from the deploy. */
export type Input = Extract<Placeholder, { name: string }>;

/**
 * What a deploy must supply for these parts, each as the inputs of which one will do.
 * `${A:-${B}}` needs A or B, and `${A:-1}` nothing.
 */
export function inputsOf(parts: readonly Part[]): Input[][] {
  return parts.flatMap((part) => {
    if (typeof part === "string" || part.kind === "key") return [];
    if (part.kind === "url") return inputsOf(part.content);
    if (part.kind === "secret" || !part.fallback) return [[part]];
    return inputsOf(part.fallback).map((others) => [part, ...others]);
  });
}

function inputsOfValue(value: unknown): Input[][] {
  return isTemplate(value) ? inputsOf(parseTemplate(value.text) ?? []) : [];
}

/** Whether a value is one variable and nothing else, so that `@optional` may leave it out. */
function isLoneVariable(value: unknown): boolean {
  const [part, second] = (isTemplate(value) ? parseTemplate(value.text) : undefined) ?? [];
  return (
    typeof part === "object" && part.kind === "variable" && part.reason === undefined && !second
  );
}

/** Whether a part of the config has a value that the deploy has given, and one that it has not. */
interface Supply {
  given: boolean;
  missing: boolean;
}

const NOTHING: Supply = { given: false, missing: false };

export function isOptionalPart(shape: Shape): boolean {
  return shape.optional === "declared" || !!shape.optionalItem;
}

export class OptionalParts {
  readonly leftOut = new LeftOut();
  /** The tables that stay only until `transform` has run. */
  readonly undecided = new LeftOut();
  private readonly load: Load;
  private readonly origins: DerivedOrigins;

  /** A `transform` has yet to run, which may fill an empty value, though not a placeholder. */
  private readonly mayBeFilled: boolean;

  constructor(load: Load, origins: DerivedOrigins, mayBeFilled: boolean) {
    this.mayBeFilled = mayBeFilled;
    this.load = load;
    this.origins = origins;
  }

  private isGiven({ kind, name }: Input): boolean {
    if (kind === "variable") return own(this.load.env, name) !== undefined;
    // An encrypted value is there, whether or not this load can open it.
    return name.startsWith("age:") || this.load.fetchedSecrets.get(name) !== undefined;
  }

  private supplyOfValue(value: unknown, shape: Shape, path: Path): Supply {
    const { load } = this;
    const met = inputsOfValue(value).map((inputs) => inputs.some((input) => this.isGiven(input)));
    // An optional key that is one variable is absent without it, so no deploy has to supply it.
    if (shape.optional === "declared" && isLoneVariable(value)) return NOTHING;
    if (met.length) return { given: met.includes(true), missing: met.includes(false) };
    if (isEmpty(value)) return { given: false, missing: isUnfilled(load, value, shape) };
    // A later layer or a variable has replaced the placeholder, or filled the empty value.
    const wasAskedFor =
      !!shape.suppliedIn?.includes(load.environment.name) ||
      load.layers.some((layer) => inputsOfValue(valueAt(layer.values, path)).length);
    return { given: wasAskedFor && !holdsTemplate(value), missing: false };
  }

  /**
   * Leaves out the optional parts among these children of `container`, and within them. It says how
   * far the rest is supplied, which is only worked out inside an optional part.
   */
  prune(
    container: Table | unknown[],
    steps: Iterable<string | number>,
    shape: Shape,
    path: Path,
    isInOptional = false,
  ): Supply {
    const total = { ...NOTHING };
    const leftOut = new Set<string | number>();
    for (const step of steps) {
      const child = childShape(shape, step);
      if (!child || child.types[0] === "unknown") continue;
      const value = own(container, step);
      const mayGo =
        isOptionalPart(child) &&
        (isTable(value) || (!!child.optionalItem && isLoneVariable(value)));
      if (!mayGo && !isInOptional && !isContainer(value)) continue;
      const { given, missing } = this.supplyOf(
        value,
        child,
        [...path, step],
        isInOptional || mayGo,
      );
      if (!mayGo || !missing || given) {
        total.given ||= given;
        total.missing ||= missing;
      } else if (this.mayBeFilled && !holdsTemplate(value))
        this.undecided.add([...path, step], value);
      else {
        this.leftOut.add([...path, step], value);
        leftOut.add(step);
      }
    }
    if (isList(container)) this.removeItems(container, leftOut, path);
    else for (const key of leftOut) put(container, key, undefined);
    return total;
  }

  supplyOf(value: unknown, shape: Shape, path: Path, isInOptional: boolean): Supply {
    const ofWhole = isInOptional ? this.supplyOfValue(value, shape, path) : NOTHING;
    if (!isContainer(value)) return ofWhole;
    // A required key that a file leaves empty may be missing from its table, so the shape names it.
    const fields = isInOptional && isTable(value) ? Object.keys(shape.fields ?? {}) : [];
    const steps = new Set([...children(value).map(([step]) => step), ...fields]);
    const within = this.prune(value, steps, shape, path, isInOptional);
    return { given: ofWhole.given || within.given, missing: ofWhole.missing || within.missing };
  }

  private removeItems(list: unknown[], leftOut: ReadonlySet<string | number>, path: Path): void {
    if (!leftOut.size) return;
    const kept = [...list.keys()].filter((position) => !leftOut.has(position));
    // Secrets are known by their paths, so they must move with their items.
    const secrets: Path[] = [];
    for (const [now, before] of kept.entries()) {
      walk(list[before], (each, below) => {
        if (isSecretValue(this.load, each, [...path, before, ...below]))
          secrets.push([...path, now, ...below]);
      });
      list[now] = list[before];
    }
    list.length = kept.length;
    for (const secret of secrets) this.load.secretPaths.add(secret.join());
    this.origins.noteMoves(path, kept);
  }
}
