// The formats that `@format` takes, such as `url` and `port`.

import { closest, didYouMean, own, type TypeName } from "../../runtime/core/internal.js";
import { NEEDS_TEXT, wordsOf } from "./arguments.js";
import { patternKeyword } from "./json-schema.js";
import type { RuleSpec, TagProblem } from "./spec.js";

/** One part of a host name, between dots. */
const LABEL = "[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?";
const OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
const IPV4 = `${OCTET}(\\.${OCTET}){3}`;
const IPV6 = "[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*";

/**
 * A format's check, and the pattern that stands for it in JSON Schema: validators disagree on what
 * the keyword `format` means, or ignore it. No pattern refuses a value that the check accepts.
 * Those that would need Unicode classes are left out, since many editors lack them.
 */
type TextFormat = [check: RuleSpec<undefined>["check"], pattern: string | undefined];

const FORMATS = {
  email: ["formatEmail", `^[^@\\s]+@${LABEL}(\\.${LABEL})*\\.(${LABEL}\\.?)?$`],
  url: ["formatUrl", "^[A-Za-z][A-Za-z0-9_+.-]*:\\S*$"],
  "http-url": ["formatHttpUrl", "^[Hh][Tt][Tt][Pp][Ss]?://[^/\\s]\\S*$"],
  "https-url": ["formatHttpsUrl", "^[Hh][Tt][Tt][Pp][Ss]://[^/\\s]\\S*$"],
  hostname: ["formatHostname", `^${LABEL}(\\.${LABEL})*\\.?$`],
  ip: ["formatIp", `^(${IPV4}|${IPV6})$`],
  ipv4: ["formatIpv4", `^${IPV4}$`],
  ipv6: ["formatIpv6", `^${IPV6}$`],
  port: ["formatPort", "^[0-9]{1,5}$"],
  uuid: ["formatUuid", "^[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$"],
  alpha: ["formatAlpha", "^[A-Za-z]+$"],
  alphanumeric: ["formatAlphanumeric", "^[A-Za-z0-9]+$"],
  numeric: ["formatNumeric", "^[+-]?[0-9]+(\\.[0-9]+)?$"],
  lowercase: ["formatLowercase", "^[^A-Z]*$"],
  uppercase: ["formatUppercase", "^[^a-z]*$"],
  "non-blank": ["formatNonBlank", "\\S"],
  "has-upper": ["formatHasUpper", undefined],
  "has-lower": ["formatHasLower", undefined],
  "has-digit": ["formatHasDigit", "[0-9]"],
  "has-special": ["formatHasSpecial", undefined],
} satisfies Record<string, TextFormat>;

export const TEXT_FORMATS: readonly string[] = Object.keys(FORMATS);

/** The rule that a format's name stands for. */
export function formatRule(name: string): RuleSpec<never> {
  const [check, pattern] = own(FORMATS, name) as TextFormat;
  return {
    check,
    listsValues: false,
    describe: () => `format ${name}`,
    schema(_, type) {
      if (name === "port" && type === "number")
        return { minimum: 0, maximum: 65535, multipleOf: 1 };
      return patternKeyword(pattern, type);
    },
  };
}

/** The argument of `@format`: names of formats that fit the key's types. */
export function parseFormats(text: string, types: readonly TypeName[]): string[] | TagProblem {
  const names = wordsOf(text);
  const firstUnknown = names.find((name) => !TEXT_FORMATS.includes(name));
  const unknown = names.length ? firstUnknown : "with nothing after it";
  if (unknown) {
    const hint = `The formats are ${TEXT_FORMATS.join(", ")}.`;
    const advice = didYouMean(closest(unknown, TEXT_FORMATS), hint);
    return { problem: `${unknown} is not a format.`, ...advice };
  }
  // `port` is the one format that also fits a number.
  const isNumber = types.includes("number") || types.includes("int");
  const fits = types.includes("string") || (isNumber && names.join() === "port");
  return fits ? names : { ...NEEDS_TEXT, problem: `${text} needs text.` };
}
