// The rules that tell a secret by a name or by its text alone. Masking by path is in
// load/secrets.ts.
import { KEY_PURPOSES, passwordSpans } from "./connection-strings.js";
import { upperSnakeCase } from "./spelling.js";

export const MASK = "[secret]";

/** Tested against a name in upper snake case, so that `dbPassword` and `DB_PASSWORD` both match. */
const CERTAIN_NAME =
  /(PASS(WORD|WD|PHRASE)|SECRET|TOKEN|CREDENTIAL|AUTHORIZATION$|(^|_|DB)(PASS|PWD)|(API|AUTH|PRIV(ATE)?|ACCESS|SECRET|SIGNING|ENCRYPTION|JWT)_?KEY)S?(_|\d|$)/;
/** Further names, which count only at the end: `masterKey` and `salt`, but not `saltRounds`. */
const USUAL_NAME = /(^|_)(SALT|PEPPER|DSN|PASSCODE|MNEMONIC)S?_?\d*$/;
const USUAL_KEY = new RegExp(`(^|_)(${KEY_PURPOSES})_?KEYS?_?\\d*$`, "i");
/** Names of settings that are about a secret, but hold none: `maxTokens`, `passwordMinLength`. */
const ABOUT_A_SECRET = /^MAX_|TOKEN_URL$|_(TTL|LENGTH|TIMEOUT|ENABLED)$/;

/** A rule that tells a secret by the name of its key or variable. */
export type NameRule = (name: string) => boolean;

/**
 * The names for which a value may be refused, and not only masked. Adding one would fail folders
 * that build today, so a new name belongs in `USUAL_NAME` or `KEY_PURPOSES`.
 */
export function isCertainSecretName(name: string): boolean {
  const words = upperSnakeCase(name);
  // The shell's PWD is a folder.
  return name !== "PWD" && CERTAIN_NAME.test(words) && !ABOUT_A_SECRET.test(words);
}

/** The names for which a value is masked. */
export function looksLikeSecretName(name: string): boolean {
  const words = upperSnakeCase(name);
  // `USUAL_KEY` takes a millisecond to compile, which most start-ups are spared.
  const isUsual = USUAL_NAME.test(words) || (words.includes("KEY") && USUAL_KEY.test(words));
  return isCertainSecretName(name) || (isUsual && !/^MAX_|PUBLI/.test(words));
}

/** The text with the password in any URL or connection string masked. */
export function maskText(text: string): string {
  let shown = "";
  let hiddenUpTo = 0;
  for (const [start, end] of passwordSpans(text)) {
    // Spans that overlap share one mask.
    if (start > hiddenUpTo) shown += text.slice(hiddenUpTo, start) + MASK;
    hiddenUpTo = Math.max(hiddenUpTo, end);
  }
  return shown + text.slice(hiddenUpTo);
}

/** The passwords that `maskText` hides, as each grammar reads them, and without their quotes. */
export function passwordsIn(text: string): string[] {
  return passwordSpans(text)
    .map((span) => text.slice(...span).replace(/^["'{](.*)["'}]$/s, "$1"))
    .filter(Boolean);
}

/** Whether text gives a secret variable a default, as `${DB_PASSWORD:-x}` does. */
export function hasSecretDefault(text: string, isSecretName = looksLikeSecretName): boolean {
  return [...text.matchAll(/\$\{(\w+):-/g)].some(([, name = ""]) => isSecretName(name));
}

/** A line of a comment, fit for docs. A key that was commented out may still hold its secret. */
export function safeProse(text: string): string {
  return maskText(text).replace(
    /^((?:- )?["']?([\w.-]{1,99})["']?\s*[:=]\s*)("[^"]*"|'[^']*'|\S+)(?=,?\s*(#|\/\/|$))/,
    (whole, start: string, name: string) => (looksLikeSecretName(name) ? start + MASK : whole),
  );
}

/**
 * Whether text holds a password: in a URL or connection string, or as a secret variable's default.
 */
export function holdsPassword(text: string): boolean {
  return maskText(text) !== text || hasSecretDefault(text);
}

/** Names that often hold a secret, though too often not for every load to mask them. */
const DOUBTFUL_NAME =
  /PASS|PSW|CRED|PHRASE|MNEMONIC|KEYS?(_|$)|(^|_)(SK|SEED|SALT|PEPPER|DSN|PW|PIN|PRIVATE|AUTH|SIGNATURE|WEBHOOK|LICEN[CS]E)(_|$)/;

const DOUBTFUL_TEXTS = [
  // A user with a password, or a URL with a user or a query
  /[:/][^\s/@]+@|:\/\/.*\?.*=/,
  // A PEM block, JSON, or a key with a well-known start
  /-----BEGIN|^\s*\{|^[sr]k[_-]/,
  // A UUID, or a long word of letters and digits
  /[\da-f]{8}(-[\da-f]{4}){3}|(?=[\w+=]*\d)(?=[\w+=]*[A-Za-z])[\w+=]{12}/i,
];

/**
 * For copying a value out of a private file into one that is committed. There, a secret that is
 * missed costs far more than a plain value that is left behind.
 */
export function mayBeSecret(name: string, text: string): boolean {
  // A switch or a count is about a secret, and is none.
  const isDoubtful =
    DOUBTFUL_NAME.test(upperSnakeCase(name)) && !/^(true|false|\d{1,3})$/.test(text);
  return (
    looksLikeSecretName(name) ||
    isDoubtful ||
    holdsPassword(text) ||
    DOUBTFUL_TEXTS.some((pattern) => pattern.test(text))
  );
}
