import { onText } from "../data/scalars.js";

// The checks of `@format`. Each is its own export, so that a bundle holds only those in use.

type Verdict = string | undefined;

function matching(value: unknown, expected: string, pattern: RegExp): Verdict {
  return onText(value, expected, (text) => pattern.test(text));
}

/**
 * Compiled at use. As a literal, a Unicode class would slow the start of every app, used or not.
 */
function unicode(source: string): RegExp {
  return new RegExp(source, "u");
}

function isHostname(text: string): boolean {
  const labels = text.replace(/\.$/, "").split(".");
  return text.length <= 253 && labels.every((label) => /^(?!-)[a-z\d-]{1,63}(?<!-)$/i.test(label));
}

function isIpv4(text: string): boolean {
  const parts = text.split(".");
  return (
    parts.length === 4 && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && +part < 256)
  );
}

function isIpv6(text: string): boolean {
  return /^[\da-f:.]+$/i.test(text) && isUrl(`http://[${text}]`, /^/);
}

/** `new URL` alone would take `localhost:5432` and text with spaces. */
function isUrl(text: string, scheme: RegExp): boolean {
  try {
    new URL(text);
  } catch {
    return false;
  }
  return scheme.test(text) && !/\s/.test(text);
}

/** Words with dots between them, an `@`, and a domain with a dot in it. */
const EMAIL = /^[\w!#$%&'*+/=?^`{|}~-]+(?:\.[\w!#$%&'*+/=?^`{|}~-]+)*@(.+\..+)$/;

export function formatEmail(value: unknown): Verdict {
  return onText(value, "be an email address", (text) => {
    const domain = EMAIL.exec(text)?.[1];
    return domain !== undefined && isHostname(domain);
  });
}

export function formatPort(value: unknown): Verdict {
  const text = String(value);
  return /^\d{1,5}$/.test(text) && +text < 65536 ? undefined : "be a port, from 0 to 65535";
}

export function formatUrl(value: unknown): Verdict {
  return onText(value, "be a URL", (text) => isUrl(text, /^[a-z][\w+.-]*:(?!\d+(\/|$))/i));
}

export function formatHttpUrl(value: unknown): Verdict {
  return onText(value, "be an http or https URL", (text) => isUrl(text, /^https?:\/\/[^/]/i));
}

export function formatHttpsUrl(value: unknown): Verdict {
  return onText(value, "be an https URL", (text) => isUrl(text, /^https:\/\/[^/]/i));
}

export function formatHostname(value: unknown): Verdict {
  return onText(value, "be a host name", isHostname);
}

export function formatIp(value: unknown): Verdict {
  return onText(value, "be an IP address", (text) => isIpv4(text) || isIpv6(text));
}

export function formatIpv4(value: unknown): Verdict {
  return onText(value, "be an IPv4 address", isIpv4);
}

export function formatIpv6(value: unknown): Verdict {
  return onText(value, "be an IPv6 address", isIpv6);
}

export function formatLowercase(value: unknown): Verdict {
  return onText(value, "be in lower case", (text) => text === text.toLowerCase());
}

export function formatUppercase(value: unknown): Verdict {
  return onText(value, "be in upper case", (text) => text === text.toUpperCase());
}

export function formatUuid(value: unknown): Verdict {
  return matching(value, "be a UUID", /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i);
}

export function formatAlpha(value: unknown): Verdict {
  return matching(value, "hold only the letters a to z", /^[a-z]+$/i);
}

export function formatAlphanumeric(value: unknown): Verdict {
  return matching(value, "hold only the letters a to z and digits", /^[a-z\d]+$/i);
}

export function formatNumeric(value: unknown): Verdict {
  return matching(value, "be a number in digits", /^[+-]?\d+(\.\d+)?$/);
}

export function formatNonBlank(value: unknown): Verdict {
  return matching(value, "hold more than white space", /\S/);
}

export function formatHasUpper(value: unknown): Verdict {
  return matching(value, "hold an upper-case letter", unicode("\\p{Lu}"));
}

export function formatHasLower(value: unknown): Verdict {
  return matching(value, "hold a lower-case letter", unicode("\\p{Ll}"));
}

export function formatHasDigit(value: unknown): Verdict {
  return matching(value, "hold a digit", /\d/);
}

export function formatHasSpecial(value: unknown): Verdict {
  return matching(value, "hold a sign that is no letter or digit", unicode("[^\\p{L}\\p{N}\\s]"));
}
