// Resolves `${ref:…}` and `${url:…}`, beside the placeholders that `Resolver` knows.
import { formatPath, setAt, startsWith, valueAt, walk, type Path } from "../../data/path.js";
import { passwordsIn } from "../../data/secret-text.js";
import {
  copy,
  isContainer,
  isList,
  isTable,
  isTemplate,
  mapChildren,
  own,
  put,
} from "../../data/table.js";
import { MAX_VALUES } from "../../limits.js";
import { convert } from "../../load/convert.js";
import { conversionOfMerged } from "../../load/origins.js";
import { isSecretValue } from "../../load/secrets.js";
import type { Load } from "../../load/state.js";
import { childShape, shapeAt, type Shape } from "../../shape.js";
import type { Part, Placeholder } from "../placeholder-syntax.js";
import { isUnfilled, Resolver, templatesIn, textOf, UNRESOLVED } from "../placeholders.js";
import type { ItemDefaults } from "./item-defaults.js";
import type { OptionalParts } from "./optional-parts.js";
import type { DerivedOrigins } from "./origins.js";
import { isReference, laterChanges, referenceTo, withLaterChanges } from "./reference.js";

/** The steps that come before resolving, which a copy must go through as well. */
interface Helpers {
  origins: DerivedOrigins;
  defaults: ItemDefaults;
  optionalParts: OptionalParts;
}

/** All but the letters, digits and `-._~`, which mean the same in every part of a URL. */
function percentEncoded(text: string): string {
  // A lone surrogate has no UTF-8, and `encodeURIComponent` would throw at it.
  const wellFormed = text.replace(/[\ud800-\udfff]/gu, "\ufffd");
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(wellFormed).replace(/[!'()*]/g, escape);
}

/** Whether a table has every key that its type promises. */
function isWhole(value: unknown, shape: Shape): boolean {
  if (!isTable(value)) return value !== undefined;
  return Object.entries(shape.fields ?? {}).every(([name, field]) =>
    own(value, name) === undefined ? field.optional : isWhole(own(value, name), field),
  );
}

export class ReuseResolver extends Resolver {
  private readonly origins: DerivedOrigins;
  private readonly defaults: ItemDefaults;
  private readonly optionalParts: OptionalParts;
  /** The lists and tables that placeholders have given, which may hold further ones. */
  private readonly waiting: Path[] = [];
  private copiedValues = 0;

  constructor(
    load: Load,
    failedSecrets: Set<string>,
    { origins, defaults, optionalParts }: Helpers,
  ) {
    super(load, failedSecrets);
    this.origins = origins;
    this.defaults = defaults;
    this.optionalParts = optionalParts;
  }

  override settle(path: Path): void {
    const before = valueAt(this.load.values, path);
    if (!isTemplate(before)) return;
    super.settle(path);
    const value = valueAt(this.load.values, path);
    if (!isContainer(value)) return;
    // A list or table that has only just arrived has yet to get its defaults and lose its optional parts.
    const shape = shapeAt(this.load.shape(), path) as Shape;
    this.defaults.fill(value, shape, path);
    this.optionalParts.supplyOf(value, shape, path, false);
    this.waiting.push(path);
  }

  override settleAll(paths: readonly Path[]): void {
    super.settleAll(paths);
    // A copy's own placeholders wait until now, since one of them may read the key that has asked
    // for the copy. The loop also visits the paths that it adds.
    for (const path of this.waiting)
      for (const each of templatesIn(valueAt(this.load.values, path), path)) this.settle(each);
  }

  protected override valueOf(part: Placeholder, path: Path, isLone: boolean): unknown {
    if (part.kind === "url") return this.encode(part.content, path);
    if (part.kind !== "key" || !part.keepsType) return super.valueOf(part, path, isLone);
    const target = this.load.definition.aliases?.redirect(part.path, () => undefined) ?? part.path;
    return this.copyOf(target, path);
  }

  /** `${key:…}` takes a list or table whole, so the copies within it are finished first. */
  protected override follow(target: Path, path: Path, mayBeAbsent: boolean): unknown {
    for (const depth of target.keys()) this.settle(target.slice(0, depth + 1));
    const pending = templatesIn(valueAt(this.load.values, target), target).filter(
      (each) => each.length > target.length,
    );
    for (const each of pending) {
      this.settle(each);
      const value = valueAt(this.load.values, each);
      if (isContainer(value)) pending.push(...templatesIn(value, each));
    }
    return super.follow(target, path, mayBeAbsent);
  }

  private encode(content: Part[], path: Path): unknown {
    // The empty text makes the content text, even if it is one placeholder.
    const text = this.fill([...content, ""], path);
    if (text === UNRESOLVED) return text;
    // Masking would no longer see the password in a URL that is encoded.
    if (passwordsIn(textOf(text)).length) this.load.secretPaths.add(path.join());
    const encoded = percentEncoded(textOf(text));
    this.characters += encoded.length - textOf(text).length;
    return encoded;
  }

  /** The value of `${ref:…}`, with the changes of later layers. */
  private copyOf(target: Path, path: Path): unknown {
    const { load } = this;
    const reference = valueAt(load.values, path);
    const shape = shapeAt(load.shape(), path) as Shape;
    for (const depth of target.keys()) this.settle(target.slice(0, depth + 1));
    const { leftOut, undecided } = this.optionalParts;
    if (undecided.meets(target)) return UNRESOLVED;
    const original = valueAt(load.values, target);
    const targetShape = shapeAt(load.shape(), target);
    const absent =
      original === undefined && shape.optional ? leftOut.partAround(target) : undefined;
    if (absent && targetShape) {
      const [around, value] = absent;
      return this.copyOfAbsent(valueAt(value, target.slice(around.length)), target, path);
    }
    const isCopied = isContainer(original) && !isUnfilled(load, original, targetShape);
    if (isCopied && startsWith(path, target)) {
      const message = `${formatPath(path)} refers to ${formatPath(target)}, which holds it.`;
      return this.fail(path, "invalid-placeholder", message, {
        hint: "Move the copy out of the table.",
      });
    }
    const secrets: Path[] = [];
    const copied = isCopied
      ? this.copyTree(original, targetShape, target, secrets)
      : this.follow(target, path, !!shape.optional);
    if (this.copiedValues > MAX_VALUES) this.stop(path, "1,000,000 values");
    if (copied === UNRESOLVED || this.copiedValues > MAX_VALUES) return UNRESOLVED;
    this.markSecrets(
      secrets.map((each) => each.slice(target.length)),
      copied,
      reference,
      path,
    );
    this.noteOrigin(reference, path);

    // The layer that holds the reference has warned of a deprecated key already.
    const conversion = { ...conversionOfMerged(load), file: shape.deprecated?.file };
    const fitted = isCopied ? convert(conversion, copied, shape, path) : copied;
    if (isCopied && fitted === undefined) return UNRESOLVED;
    const result = withLaterChanges(fitted, reference, shape);
    // Changes to a table that is absent or null make no table, unless they give all of it.
    return isCopied || isWhole(result, shape) ? result : copied;
  }

  /** The copy of what was left out is absent too, unless later layers have supplied it. */
  private copyOfAbsent(original: unknown, target: Path, path: Path): unknown {
    const { load, optionalParts } = this;
    const reference = valueAt(load.values, path);
    if (isTable(original) && laterChanges(reference).length) {
      const result = withLaterChanges(copy(original), reference, shapeAt(load.shape(), path));
      if (
        optionalParts.supplyOf(result, shapeAt(load.shape(), target) as Shape, path, true).given
      ) {
        walk(original, (each, below) => {
          if (isSecretValue(load, each, [...target, ...below]))
            load.secretPaths.add([...path, ...below].join());
        });
        this.noteOrigin(reference, path);
        return result;
      }
    }
    optionalParts.leftOut.add(path, undefined);
    return undefined;
  }

  /**
   * A deep copy, in which a value that is not there yet is a reference to it. So a later layer can
   * override that value, and the copy then does not wait for it. The paths of secrets go to `secrets`.
   */
  private copyTree(value: unknown, shape: Shape | undefined, path: Path, secrets: Path[]): unknown {
    this.copiedValues++;
    if (isTemplate(value) || isUnfilled(this.load, value, shape)) return referenceTo(path);
    if (!isContainer(value)) {
      if (isSecretValue(this.load, value, path)) secrets.push(path);
      return copy(value);
    }
    const result = mapChildren(value, (child, step) =>
      this.copyTree(child, childShape(shape, step), [...path, step], secrets),
    );
    for (const [name, field] of Object.entries(
      (isTable(value) ? shape?.fields : undefined) ?? {},
    )) {
      const isAwaited = own(value, name) === undefined && isUnfilled(this.load, undefined, field);
      if (isAwaited && !field.optional) put(result, name, referenceTo([...path, name]));
    }
    return result;
  }

  /** Marks the copies of secrets, given their paths below the copy. */
  private markSecrets(secrets: Path[], copied: unknown, reference: unknown, path: Path): void {
    const mayMove = laterChanges(reference).length > 0;
    for (const below of secrets) {
      // A later layer may move the items of a list, so the whole list counts.
      const list = mayMove
        ? below.findIndex((_, end) => isList(valueAt(copied, below.slice(0, end))))
        : -1;
      this.load.secretPaths.add([...path, ...(list < 0 ? below : below.slice(0, list))].join());
    }
  }

  /** What no later layer has changed comes from the line of the reference. */
  private noteOrigin(reference: unknown, path: Path): void {
    const changes = laterChanges(reference);
    this.origins.note(path, (below, inLayers) => {
      if (!below.length || changes.some(({ values }) => valueAt(values, below) !== undefined))
        return undefined;
      return inLayers(path).find(([value]) => isReference(value))?.[1];
    });
  }

  protected override store(path: Path, value: unknown): void {
    const isCopy = isReference(valueAt(this.load.values, path));
    const { types } = shapeAt(this.load.shape(), path) as Shape;
    // A copy has its type already: the text "80" must not become a number where both would fit.
    const isFinal = isContainer(value) || (typeof value === "string" && types.includes("string"));
    if (isCopy && isFinal) setAt(this.load.values, path, value);
    else super.store(path, value);
  }
}
