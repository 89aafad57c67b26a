import { AGE_PREFIX, importAge } from "../../runtime/age/library.js";
import { configError, type Place } from "../../runtime/core/internal.js";

/** An age public key, and where it was given. */
export interface Recipient extends Place {
  key: string;
}

/**
 * Checks the recipients, and returns a function that encrypts a secret for them. Its result is the
 * name to put in a `${secret:…}` placeholder: the age prefix, then the ciphertext in base64.
 */
export async function encrypterFor(
  recipients: readonly Recipient[],
): Promise<(secret: string) => Promise<string>> {
  const encrypter = new (await importAge()).Encrypter();
  for (const { key, ...place } of recipients) {
    try {
      encrypter.addRecipient(key);
    } catch {
      // The text may be a private key given by mistake, so neither it nor the library's message
      // is shown.
      const hint = "A recipient starts with age1. age-keygen -y FILE prints that of an identity.";
      throw configError("usage", "This is not an age recipient.", { ...place, hint });
    }
  }
  return async (secret) =>
    AGE_PREFIX + Buffer.from(await encrypter.encrypt(secret)).toString("base64");
}
