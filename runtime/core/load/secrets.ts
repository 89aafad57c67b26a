// Which values are secret, and how they are shown. Everything that prints a value goes through
// here.
import { valueAt, walk, type Path } from "../data/path.js";
import { SCALARS } from "../data/scalars.js";
import {
  looksLikeSecretName,
  MASK,
  maskText,
  passwordsIn,
  type NameRule,
} from "../data/secret-text.js";
import {
  copy,
  isContainer,
  isEmpty,
  isList,
  isTemplate,
  mapChildren,
  tagOf,
} from "../data/table.js";
import { childShape, type Shape } from "../shape.js";
import type { Load } from "./state.js";

/** All that masking needs to know. */
export type Secrets = Pick<Load, "shape" | "secretPaths">;

/** For a caller that has no load: only tags and names then make a key secret. */
export function secretsByShape(root: Shape): Secrets {
  return { shape: () => root, secretPaths: new Set() };
}

/**
 * Whether the key, or a table above it, is secret: by its tag, its name, or where its value came
 * from.
 */
export function isSecret(
  load: Secrets,
  path: Path,
  isSecretName: NameRule = looksLikeSecretName,
): boolean {
  let shape: Shape | undefined = load.shape();
  return path.some((step, depth) => {
    shape = childShape(shape, step);
    return (
      shape?.secret ??
      (isSecretName(String(step)) || load.secretPaths.has(path.slice(0, depth + 1).join()))
    );
  });
}

/**
 * Whether this value of the key is secret. A name alone does not make a boolean so: masking
 * `credentials: true` would hide nothing.
 */
export function isSecretValue(load: Secrets, value: unknown, path: Path): boolean {
  return typeof value === "boolean" ? isSecret(load, path, () => false) : isSecret(load, path);
}

/** Whether a variable's name makes its text secret. Text that becomes a boolean is not. */
export function isSecretVariable(name: string, text: unknown, shape: Shape | undefined): boolean {
  const isBoolean = shape?.types.join() === "boolean" && SCALARS.boolean.read(text) !== undefined;
  return !isBoolean && looksLikeSecretName(name);
}

/** A copy of the value at `path` that is safe to show. */
export function mask(load: Secrets, value: unknown, path: Path): unknown {
  if (isContainer(value))
    return mapChildren(value, (child, key) => mask(load, child, [...path, key]));
  if (isTemplate(value))
    return looksLikeSecretName(value.text) ? MASK : mask(load, value.text, path);
  if (!isEmpty(value) && isSecretValue(load, value, path)) return MASK;
  return typeof value === "string" ? maskText(value) : copy(value);
}

/**
 * A value as an error may name it. A list or table is not shown, even as text, since it may hold
 * secrets.
 */
export function describeValue(value: unknown, secret: boolean): string {
  if (isContainer(value)) return isList(value) ? "a list" : "a table";
  if (secret) return "a secret value";
  if (Object(value) === value) return `a ${tagOf(value)}`;
  if (typeof value !== "string") return String(value);
  if (/^\s*[[{]|=/.test(value)) return "other text";
  // Long text is cut after 80 characters.
  return JSON.stringify(maskText(value).replace(/(?<=^.{80}).+/s, "…"));
}

/** The text of every secret that is loaded, the longest first. */
export function secretTexts(load: Load): string[] {
  const texts: string[] = [];
  walk(load.values, (value, path) => {
    if (isContainer(value) || isEmpty(value) || typeof value === "boolean") return;
    const text = String(value);
    for (const password of passwordsIn(text)) texts.push(password);
    if (isSecret(load, path)) texts.push(text, JSON.stringify(text).slice(1, -1));
  });
  return texts.sort((a, b) => b.length - a.length);
}

/**
 * The paths, as `secretPaths` holds them, at which a hook has copied or built a secret into its
 * value for `base`.
 */
export function copiedSecrets(load: Load, changed: unknown, base: Path): string[] {
  const secrets = secretTexts(load);
  const paths: string[] = [];
  const visit = (value: unknown, path: Path): void => {
    const isNew = !isContainer(value) && value !== valueAt(load.values, path);
    if (isNew && secrets.some((secret) => String(value).includes(secret))) paths.push(path.join());
  };
  walk(changed, visit, base);
  return paths;
}

/**
 * Takes the secrets out of a message from a user's hook or a library, which may quote its input.
 */
export function scrub(load: Load, message: string): string {
  // A very short secret counts only as a word of its own, or it would riddle the message.
  const hide = (text: string, secret: string): string =>
    /^\w{1,3}$/.test(secret)
      ? text.replace(new RegExp(`\\b${secret}\\b`, "g"), MASK)
      : text.replaceAll(secret, MASK);
  return maskText(secretTexts(load).reduce(hide, message));
}
