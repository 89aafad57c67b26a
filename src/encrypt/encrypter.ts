import { AGE_PREFIX, importAge } from "../../runtime/age/library.js";
import { configError, type Place } from "../../runtime/core/internal.js";

export interface Recipient extends Place {
  key: string;
}

/** Checks the recipients, and gives a function from a secret to the name that stands for it. */
export async function encrypterFor(
  recipients: readonly Recipient[],
): Promise<(secret: string) => Promise<string>> {
  const encrypter = new (await importAge()).Encrypter();
  for (const { key, ...place } of recipients) {
    try {
      encrypter.addRecipient(key);
    } catch {
      // Neither the text nor the library's message is shown: it may be a private key.
      const hint = "A recipient starts with age1. age-keygen -y FILE prints that of an identity.";
      throw configError("usage", "This is not an age recipient.", { ...place, hint });
    }
  }
  return async (secret) =>
    AGE_PREFIX + Buffer.from(await encrypter.encrypt(secret)).toString("base64");
}
