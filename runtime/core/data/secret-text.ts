import { upperSnakeCase } from "./spelling.js";

export const MASK = "[secret]";

const TELLING =
  /(PASS(WORD|WD|PHRASE)|SECRET|TOKEN|CREDENTIAL|AUTHORIZATION$|(^|_|DB)(PASS|PWD)|(API|AUTH|PRIV(ATE)?|ACCESS|SECRET|SIGNING|ENCRYPTION|JWT)_?KEY)S?(_|\d|$)/;
/** Names that are about a secret, and are none: `maxTokens`, `tokenUrl`, `passwordMinLength`. */
const ABOUT = /^MAX_|TOKEN_URL$|_(TTL|LENGTH|TIMEOUT|ENABLED)$/;

export function looksLikeSecretName(name: string): boolean {
  const words = upperSnakeCase(name);
  return name !== "PWD" && TELLING.test(words) && !ABOUT.test(words);
}

/** A password in a URL (whose user may be a placeholder), a Go DSN, a query or a connection string. */
const PASSWORD =
  /(?<=:\/\/(?:\$\{[^{}]{1,99}\}|[^\s:/{]){0,99}:)(?!\d+[/?])\S{1,999}(?=@)|(?<=^\w{1,99}:)\S{1,999}(?=@tcp\()|(?<=(?:password|pwd|secret|token|(?:api|account|access)_?key)=)[^&;\s]+/gi;

export function maskText(text: string): string {
  return /[@=]/.test(text) ? text.replace(PASSWORD, MASK) : text;
}

/** The passwords that `maskText` hides. */
export function passwordsIn(text: string): string[] {
  return text.match(PASSWORD) ?? [];
}

/** The default of a variable with a telling name is a secret too. */
export function hasSecretDefault(text: string): boolean {
  return [...text.matchAll(/\$\{(\w+):-/g)].some(([, name = ""]) => looksLikeSecretName(name));
}

/** A key that was commented out may still hold its secret. */
export function safeProse(text: string): string {
  return maskText(text).replace(
    /^((?:- )?["']?([\w.-]{1,99})["']?\s*[:=]\s*)("[^"]*"|'[^']*'|\S+)(?=,?\s*(#|\/\/|$))/,
    (whole, start: string, name: string) => (looksLikeSecretName(name) ? start + MASK : whole),
  );
}

/** Whether text holds a password: in a URL or connection string, or as a secret variable's default. */
export function holdsPassword(text: string): boolean {
  return maskText(text) !== text || hasSecretDefault(text);
}
