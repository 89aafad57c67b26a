// The narrow rules by which a value is refused or withheld as a secret. Masking has wider ones
// (core/data/secret-text.ts), which may grow, since a mask breaks nothing. These must stay as the
// first release had them, or an upgrade would fail a build or take a value from an environment.
import { hasSecretDefault, isCertainSecretName } from "../core/internal.js";

/** A password in a URL (whose user may be a placeholder), in a Go DSN, or after `password=`. */
const CERTAIN_PASSWORD =
  /(?<=:\/\/(?:\$\{[^{}]{1,99}\}|[^\s:/{]){0,99}:)(?!\d+[/?])\S{1,999}(?=@)|(?<=^\w{1,99}:)\S{1,999}(?=@tcp\()|(?<=(?:password|pwd|secret|token|(?:api|account|access)_?key)=)[^&;\s]+/gi;

export function certainPasswordsIn(text: string): string[] {
  return text.match(CERTAIN_PASSWORD) ?? [];
}

/** `holdsPassword`, by the narrow rules. */
export function holdsCertainPassword(text: string): boolean {
  return certainPasswordsIn(text).length > 0 || hasSecretDefault(text, isCertainSecretName);
}
