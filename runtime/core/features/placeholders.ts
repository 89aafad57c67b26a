// Replaces the placeholders in the merged values, once all layers are in.
import { formatPath, setAt, valueAt, walk, type Path } from "../data/path.js";
import { closest } from "../data/spelling.js";
import { isContainer, isDate, isEmpty, isTemplate, own, type Template } from "../data/table.js";
import { refuseBadMerge } from "../embedded/format-2/text.js";
import { didYouMean, error, type IssueCode, type IssueDetails } from "../issue.js";
import { MAX_BYTES, MAX_DEPTH } from "../limits.js";
import { supplyingVariable } from "../load/check.js";
import { convert } from "../load/convert.js";
import { merge } from "../load/merge.js";
import { conversionOfMerged, reportAt } from "../load/origins.js";
import { warnOfQuotes } from "../load/quotes.js";
import { isSecretValue, isSecretVariable } from "../load/secrets.js";
import type { Load } from "../load/state.js";
import { rulesIn, shapeAt, type Shape } from "../shape.js";
import type { Steps } from "../steps.js";
import { pastValueLimit } from "./placeholder-size.js";
import { parseTemplate, type Part, type Placeholder } from "./placeholder-syntax.js";
import { AGE_PREFIX, describeSecret, fetchSecrets, secretsNeeded } from "./secret-stores.js";

/**
 * The result of a placeholder that has no value. Its template stays in place, and whatever refers
 * to it raises no second issue.
 */
export const UNRESOLVED = Symbol();

export function templatesIn(value: unknown, base: Path): Path[] {
  const paths: Path[] = [];
  walk(value, (each, below) => {
    if (isTemplate(each)) paths.push([...base, ...below]);
  });
  return paths;
}

export function textOf(value: unknown): string {
  return isDate(value) ? value.toISOString() : String(value);
}

/** Whether a key is required in this environment, and has no value yet. */
export function isUnfilled(load: Load, value: unknown, shape: Shape | undefined): boolean {
  return (
    isEmpty(value) && rulesIn(shape, load.environment.name).some((rule) => rule.name === "required")
  );
}

export class Resolver {
  protected readonly load: Load;
  private readonly failedSecrets: Set<string>;
  private readonly visited = new Set<string>();
  /** The chain of references that is being followed, which is how a loop is found. */
  private readonly active: string[] = [];
  protected characters = 0;

  private overLimit = false;

  constructor(load: Load, failedSecrets: Set<string>) {
    this.load = load;
    this.failedSecrets = failedSecrets;
  }

  /** Replaces the templates of all keys that have yet to be checked. */
  settleAll(paths: readonly Path[]): void {
    const tooLarge = pastValueLimit(this.load.values, paths);
    if (tooLarge) this.stop(tooLarge, "1,000,000 values");
    for (const path of paths) this.settle(path);
  }

  /** Replaces the template at `path`, if there is one. */
  settle(path: Path): void {
    const { load, active } = this;
    const template = valueAt(load.values, path);
    const key = formatPath(path);
    if (!isTemplate(template) || this.overLimit) return;
    if (active.includes(key)) {
      const loop = [...active.slice(active.indexOf(key)), key].join(" -> ");
      const hint = "Give one of these keys a value of its own.";
      this.fail(path, "invalid-placeholder", `References form a loop: ${loop}.`, { hint });
      return;
    }
    const parts = parseTemplate(template.text);
    if (!parts || this.visited.has(key) || !this.isWithinLimits(path)) return;
    this.visited.add(key);
    active.push(key);
    const value = this.fill(parts, path, true);
    active.pop();
    if (value === undefined) setAt(load.values, path, value);
    else if (value !== UNRESOLVED && this.isWithinLimits(path)) this.store(path, value);
  }

  /** Puts a placeholder's result at `path`, converted to the key's type. */
  protected store(path: Path, value: unknown): void {
    const { load } = this;
    const shape = shapeAt(load.shape(), path) as Shape;
    // The layer that holds the placeholder has warned of a deprecated key already.
    const conversion = { ...conversionOfMerged(load), file: shape.deprecated?.file };
    const wantsText = shape.types.every((type) => type === "string" || type === "null");
    const given = wantsText && value !== null && !isContainer(value) ? textOf(value) : value;
    const converted = convert(conversion, given, shape, path, true);
    if (converted !== undefined)
      setAt(load.values, path, merge(undefined, converted, shape, undefined));
  }

  /** A lone placeholder keeps its value's type; among other parts it becomes text. */
  protected fill(parts: Part[], path: Path, isWhole = false): unknown {
    const isLone = parts.length === 1;
    const values = parts.map((part) =>
      typeof part === "string" ? part : this.valueOf(part, path, isWhole && isLone),
    );
    if (values.includes(UNRESOLVED)) return UNRESOLVED;
    for (const value of values) if (typeof value === "string") this.characters += value.length;
    if (!this.isWithinLimits(path)) return UNRESOLVED;
    if (isLone) return values[0];
    if (!values.some((value) => value === null || isContainer(value)))
      return values.map(textOf).join("");
    const message = `${formatPath(path)} puts a list, a table or null inside text.`;
    const code = values.includes(null) ? "unresolved-placeholder" : "invalid-placeholder";
    return this.fail(path, code, message, { hint: "Refer to a key that holds one value." });
  }

  /** One placeholder's value. `isWhole` says that it is all of its key's value. */
  protected valueOf(part: Placeholder, path: Path, isWhole: boolean): unknown {
    const { load } = this;
    const key = formatPath(path);
    const shape = shapeAt(load.shape(), path) as Shape;
    const mayBeAbsent = isWhole && shape.optional === "declared";
    // One branch may drop the last use of these forms, and so their import, while another adds one.
    if (part.kind === "url" || (part.kind === "key" && part.keepsType)) refuseBadMerge();
    if (part.kind === "key") {
      const target = load.definition.aliases?.redirect(part.path, () => undefined) ?? part.path;
      return this.follow(target, path, mayBeAbsent);
    }
    if (part.kind === "secret") {
      load.secretPaths.add(path.join());
      if (this.failedSecrets.has(part.name)) return UNRESOLVED;
      const subject = describeSecret(part.name);
      const message = `${key} needs ${subject}, which no store has.`;
      const hint = part.name.startsWith(AGE_PREFIX)
        ? "It is encrypted. Call loadAsync({ secrets: age({ identityFile }) }), with age() from confold/age."
        : "Pass a store that has it as the secrets option.";
      const secret = load.fetchedSecrets.get(part.name);
      return secret ?? this.fail(path, "unresolved-placeholder", message, { hint, subject });
    }
    const value = own(load.env, part.name);
    const given = value ?? part.fallback?.[0];
    if (isSecretVariable(part.name, given, shape) || own(load.secretEnv, part.name))
      load.secretPaths.add(path.join());
    warnOfQuotes(load, part.name, value, path);
    if (value !== undefined) return value;
    // `${N:-}` gives empty text, which is no value for a number.
    const isBlank = mayBeAbsent && !part.fallback?.length && !shape.types.includes("string");
    if (part.fallback && !isBlank) return this.fill(part.fallback, path, isWhole);
    if (mayBeAbsent && part.reason === undefined) return undefined;
    const message = `${key} needs the variable ${part.name}, which is not set${part.reason ? `: ${part.reason}` : "."}`;
    // A name in lower case may be another tool's placeholder, and meant as text.
    const hint = `Set ${part.name}${/[a-z]/.test(part.name) ? ", or if it is text, write $${ for ${" : ""}.`;
    return this.fail(path, "unresolved-placeholder", message, { hint });
  }

  /** The value of `${key:…}`. The placeholders in its target are resolved first. */
  protected follow(target: Path, path: Path, mayBeAbsent: boolean): unknown {
    const { load } = this;
    const [key, name] = [formatPath(path), formatPath(target)];
    const shape = shapeAt(load.shape(), target);
    if (!shape) {
      const siblings = Object.keys(shapeAt(load.shape(), target.slice(0, -1))?.fields ?? {});
      const meant = closest(String(target.at(-1)), siblings);
      const advice = didYouMean(meant, "Give the key's whole path.");
      const message = `${key} refers to ${name}, which is not a key.`;
      return this.fail(path, "invalid-placeholder", message, advice);
    }
    const leadingTo = target.map((_, end) => target.slice(0, end + 1));
    for (const each of leadingTo) this.settle(each);
    for (const each of templatesIn(valueAt(load.values, target), target)) {
      if (each.length > target.length) this.settle(each);
    }
    load.references?.push([path, target]);
    const value = valueAt(load.values, target);
    if (leadingTo.some((each) => isTemplate(valueAt(load.values, each)))) return UNRESOLVED;
    // The checker reports a required key that is empty, as long as its table is there.
    const hasTable = isContainer(valueAt(load.values, target.slice(0, -1)));
    if (templatesIn(value, target).length || (hasTable && isUnfilled(load, value, shape)))
      return UNRESOLVED;
    // A copy of a secret is a secret too.
    walk(value, (each, below) => {
      if (isSecretValue(load, each, [...target, ...below]))
        load.secretPaths.add([...path, ...below].join());
    });
    if (value !== undefined || mayBeAbsent) return value;
    const message = `${key} refers to ${name}, which has no value in ${load.environment.name}.`;
    const hint = `Set ${supplyingVariable(load, target)}.`;
    return this.fail(path, "unresolved-placeholder", message, { hint });
  }

  private isWithinLimits(path: Path): boolean {
    if (this.overLimit) return false;
    if (this.active.length > MAX_DEPTH) this.stop(path, `a depth of ${MAX_DEPTH} references`);
    else if (this.characters > MAX_BYTES) this.stop(path, "16 MiB of text");
    return this.active.length <= MAX_DEPTH && this.characters <= MAX_BYTES;
  }

  protected stop(path: Path, limit: string): void {
    this.overLimit = true;
    const hint = "Use fewer references.";
    this.fail(path, "limit", `Placeholders expand past the limit of ${limit}.`, { hint });
  }

  protected fail(path: Path, code: IssueCode, message: string, details: IssueDetails): symbol {
    reportAt(this.load, error(code, message, details), path);
    return UNRESOLVED;
  }
}

/** Where the templates are, below the top-level keys that have yet to be checked. */
export function uncheckedTemplates(load: Load): Path[] {
  return [...load.unchecked].flatMap((key) => templatesIn(own(load.values, key), [key]));
}

/** The secrets that a template asks the stores for. */
export function secretsOf({ text }: Template, load: Load): string[] {
  return secretsNeeded(parseTemplate(text) ?? [], load.env);
}

/** Replaces `${…}` in the merged values. What comes back is never expanded again. */
export function* placeholders(load: Load): Steps<void> {
  const paths = uncheckedTemplates(load);
  const names = paths.flatMap((path) => secretsOf(valueAt(load.values, path) as Template, load));
  new Resolver(load, yield* fetchSecrets(load, names)).settleAll(paths);
}
