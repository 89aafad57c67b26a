import { readFile } from "node:fs/promises";
import type { Decrypter } from "age-encryption";
import { configError, type ConfigError, type Place, type Source } from "../core/internal.js";
import { AGE_PREFIX, importAge, keyLines } from "./library.js";

export interface AgeOptions {
  /** One or more `AGE-SECRET-KEY-1…`, or the text of a file that `age-keygen` wrote. */
  identity?: string | readonly string[] | undefined;
  /** The path of such a file. It is read only if a value is encrypted. */
  identityFile?: string | URL | undefined;
}

/** The library's own messages are dropped, since they may quote a key. */
function refusal(message: string, hint: string, place?: Place): ConfigError {
  return configError("unresolved-placeholder", message, { ...place, hint });
}

async function readIdentityFile(file: string | URL): Promise<string> {
  try {
    return await readFile(file, "utf8");
  } catch (thrown) {
    if (String(file).includes("AGE-SECRET-KEY-"))
      throw refusal("identityFile holds a key, and not a path.", "Pass it as identity.");
    const { code = "unknown error" } = thrown as NodeJS.ErrnoException;
    const details = { file: String(file), hint: "Check its path, and that you may read it." };
    const message = `The identity file cannot be read (${code}).`;
    throw configError("unreadable-file", message, details);
  }
}

async function decrypterFor({ identity = [], identityFile }: AgeOptions): Promise<Decrypter> {
  const decrypter = new (await importAge()).Decrypter();
  const inFile = identityFile ? keyLines(await readIdentityFile(identityFile)) : [];
  const identities = [
    ...keyLines([identity].flat().join("\n")).map(({ key }) => ({ key })),
    ...inFile.map((each) => ({ ...each, file: String(identityFile) })),
  ];
  if (!identities.length)
    throw refusal(
      "There is no identity to decrypt it with.",
      "Give age() an identity or identityFile.",
    );
  for (const { key, ...place } of identities) {
    try {
      decrypter.addIdentity(key);
    } catch {
      const hint =
        "An identity starts with AGE-SECRET-KEY-. SSH keys and passphrases are not supported.";
      throw refusal("The identity is not an age private key.", hint, place);
    }
  }
  return decrypter;
}

async function decrypt(base64: string, options: AgeOptions): Promise<string> {
  const decrypter = await decrypterFor(options);
  let bytes: Uint8Array;
  try {
    bytes = await decrypter.decrypt(new Uint8Array(Buffer.from(base64, "base64")));
  } catch (thrown) {
    throw String(thrown).includes("no identity matched")
      ? refusal(
          "It was encrypted for another identity.",
          "Use that identity, or encrypt the value again for this one.",
        )
      : refusal("The encrypted value is damaged.", "Restore it, or run confold encrypt again.");
  }
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw refusal("The decrypted value is not UTF-8 text.", "Encode binary data as base64 first.");
  }
}

/** Opens the values that `confold encrypt` wrote. Pass it in `sources`, or as `secrets`, to `loadAsync`. */
export function age(options: AgeOptions = {}): Source {
  return {
    name: "age",
    secret: true,
    read: () => undefined,
    readSecret: (name) =>
      name.startsWith(AGE_PREFIX) ? decrypt(name.slice(AGE_PREFIX.length), options) : undefined,
  };
}
