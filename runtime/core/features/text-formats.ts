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

/** The URL standard is the whole truth for these schemes, and no driver adds to it. */
const WEB_SCHEME = /^(https?|wss?|ftp|file):/i;
/** Captures the hosts of a URL. They follow the user, and SQL Server ends them with `;`. */
const HOSTS = /^[a-z][\w+.-]*:\/\/(?:[^/?#]*@)?([^/?#;]*)/i;
/** The `,` or `;` in `nats://a:4222,nats://b:4222`. */
const BEFORE_NEXT_URL = /[,;](?=[a-z][\w+.-]*:\/\/)/i;
/** What drivers take for a host: none before a port, SQLite's memory, and a Cloud SQL instance. */
const DRIVER_HOST = /^(:\d{1,5}|:memory:|[\w.-]+:[a-z][\w-]*\d:[a-z][\w-]*)$/i;

function isDriverHost(host: string): boolean {
  // Go's MySQL driver writes `tcp(db:3306)`.
  const address = host.replace(/^tcp\((.+)\)$/, "$1");
  return DRIVER_HOST.test(address) || (address !== "" && isUrl(`db://${address}`, /^/));
}

/**
 * Drivers of databases and brokers take URLs that `new URL` refuses: several hosts with their
 * ports, or a user and no host, as in `postgres://app@/shop?host=/run/postgresql`.
 */
function isConnectionUrl(text: string): boolean {
  const [start, hosts] = HOSTS.exec(text) ?? [];
  if (start === undefined || WEB_SCHEME.test(text) || /\s/.test(text)) return false;
  // With no host, the rest of the URL must say where the socket is.
  return hosts ? hosts.split(",").every(isDriverHost) : /^[/?]./.test(text.slice(start.length));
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
  return onText(
    value,
    "be a URL",
    (text) =>
      isUrl(text, /^[a-z][\w+.-]*:(?!\d+(\/|$))/i) ||
      text.split(BEFORE_NEXT_URL).every(isConnectionUrl),
  );
}

export function formatHttpUrl(value: unknown): Verdict {
  return onText(value, "be an http or https URL", (text) => isUrl(text, /^https?:\/\/[^/]/i));
}

export function formatHttpsUrl(value: unknown): Verdict {
  return onText(value, "be an https URL", (text) => isUrl(text, /^https:\/\/[^/]/i));
}

export function formatHostname(value: unknown): Verdict {
  // Docker resolves a name such as `shop_db`, so its writer would not guess what is wrong with it.
  const failsByUnderscore = typeof value === "string" && isHostname(value.replaceAll("_", "x"));
  const expected = failsByUnderscore ? "be a host name, which has no underscore" : "be a host name";
  return onText(value, expected, isHostname);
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
