import { readFile } from "node:fs/promises";
import { errorKind, StoreFailure, transientFailure } from "./failure.js";

// Obtains the credentials that can rotate. One that comes back empty, as from a file that is being
// rewritten, is a failure that may pass. The request must not go out without it: a store may show
// an anonymous caller less, and a running config would then lose its values.

/** A value, or a function that is called each time it is needed, so that the value can rotate. */
export type Credential<T = string> = T | (() => T | PromiseLike<T>);

/** Where Kubernetes mounts, and rotates, the token of a pod's service account. */
export const SERVICE_ACCOUNT_TOKEN = "/var/run/secrets/kubernetes.io/serviceaccount/token";

/** True for nothing, and for text or bytes that hold only white space. */
export function isBlank(value: unknown): boolean {
  if (typeof value === "string" || Buffer.isBuffer(value)) return !value.toString().trim();
  return value === undefined || value === null;
}

/**
 * The current value of the credential in the option named `option`. `hasBlankPart` finds an empty
 * part in a credential that has several.
 */
export async function resolveCredential<T extends string | object | undefined>(
  option: string,
  given: Credential<T>,
  hasBlankPart?: (value: NonNullable<T>) => boolean,
): Promise<T> {
  if (typeof given !== "function") return given;
  let value: T;
  try {
    value = await (given as () => T | PromiseLike<T>)();
  } catch (thrown) {
    const hint = "Its message is left out, since it may hold a credential.";
    throw transientFailure(`The ${option} function failed (${errorKind(thrown)}).`, hint);
  }
  if (!isBlank(value) && !hasBlankPart?.(value as NonNullable<T>)) return value;
  const hint = `Check what it reads. If the store needs no ${option}, leave the option out.`;
  throw transientFailure(`The ${option} function gave an empty value.`, hint);
}

/** A credential of text, trimmed, since one that was read from a file ends in a line break. */
export async function resolveToken(
  option: string,
  given: Credential | undefined,
): Promise<string | undefined> {
  const token: unknown = await resolveCredential<string | undefined>(option, given);
  if (isBlank(token)) return undefined;
  if (typeof token === "string") return token.trim();
  const hint = 'Give text. To read a file as text, pass "utf8" to readFile.';
  throw new StoreFailure(`The ${option} option gave something other than text.`, { hint });
}

/** The token that a file holds now. `hint` says what to do if it holds none. */
export async function readTokenFile(file: string, hint: string): Promise<string> {
  const text = await readFile(file, "utf8").catch((thrown: unknown) => {
    throw transientFailure(
      `The token file ${file} could not be read (${errorKind(thrown)}).`,
      hint,
    );
  });
  if (isBlank(text)) throw transientFailure(`The token file ${file} is empty.`, hint);
  return text.trim();
}
