import { readFile } from "node:fs/promises";
import type { Decrypter } from "age-encryption";
import {
  AGE_PREFIX,
  configError,
  type ConfigError,
  type Place,
  type Source,
} from "../core/internal.js";
import { importAge, keyLines } from "./library.js";

export interface AgeOptions {
  /** One or more `AGE-SECRET-KEY-1…`, or the text of a file that `age-keygen` wrote. */
  identity?: string | readonly string[] | undefined;
  /** The path of such a file. It is read only if a value is encrypted. */
  identityFile?: string | URL | undefined;
}

/** Every message is our own, because those of the age library may quote a private key. */
function ageError(message: string, hint: string, place?: Place): ConfigError {
  return configError("unresolved-placeholder", message, { ...place, hint });
}

async function readIdentityFile(file: string | URL): Promise<string> {
  try {
    return await readFile(file, "utf8");
  } catch (thrown) {
    // The error below shows the path, so a key that was passed in its place must not get there.
    if (String(file).includes("AGE-SECRET-KEY-"))
      throw ageError("identityFile holds a key, and not a path.", "Pass it as identity.");
    const { code = "unknown error" } = thrown as NodeJS.ErrnoException;
    const details = { file: String(file), hint: "Check its path, and that you may read it." };
    const message = `The identity file cannot be read (${code}).`;
    throw configError("unreadable-file", message, details);
  }
}

/** A decrypter that holds the identities of both options. */
async function createDecrypter({ identity = [], identityFile }: AgeOptions): Promise<Decrypter> {
  const decrypter = new (await importAge()).Decrypter();
  const inFile = identityFile ? keyLines(await readIdentityFile(identityFile)) : [];
  // An identity from the file keeps its file and line, for the error if it is not a key.
  const identities = [
    ...keyLines([identity].flat().join("\n")).map(({ key }) => ({ key })),
    ...inFile.map((keyLine) => ({ ...keyLine, file: String(identityFile) })),
  ];
  if (!identities.length) {
    const hint = "Give age() an identity or identityFile.";
    throw ageError("There is no identity to decrypt it with.", hint);
  }
  for (const { key, ...place } of identities) {
    try {
      decrypter.addIdentity(key);
    } catch {
      const hint =
        "An identity starts with AGE-SECRET-KEY-. SSH keys and passphrases are not supported.";
      throw ageError("The identity is not an age private key.", hint, place);
    }
  }
  return decrypter;
}

async function decrypt(base64: string, options: AgeOptions): Promise<string> {
  const decrypter = await createDecrypter(options);
  let bytes: Uint8Array;
  try {
    bytes = await decrypter.decrypt(new Uint8Array(Buffer.from(base64, "base64")));
  } catch (thrown) {
    if (String(thrown).includes("no identity matched")) {
      const hint = "Use that identity, or encrypt the value again for this one.";
      throw ageError("It was encrypted for another identity.", hint);
    }
    const hint = "Restore it, or run confold encrypt again.";
    throw ageError("The encrypted value is damaged.", hint);
  }
  try {
    // `ignoreBOM` keeps a leading byte order mark, so the secret is exactly what was encrypted.
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw ageError("The decrypted value is not UTF-8 text.", "Encode binary data as base64 first.");
  }
}

/**
 * Decrypts the values that `confold encrypt` wrote. Pass it to `loadAsync`, in `sources` or as
 * `secrets`. It sets no keys itself, and only serves `${secret:age:…}`.
 */
export function age(options: AgeOptions = {}): Source {
  return {
    name: "age",
    secret: true,
    read: () => undefined,
    readSecret: (name) =>
      name.startsWith(AGE_PREFIX) ? decrypt(name.slice(AGE_PREFIX.length), options) : undefined,
  };
}
