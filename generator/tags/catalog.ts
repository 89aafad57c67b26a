/** How much of the line a tag takes as its argument. */
type Takes = "nothing" | "words" | "line";

interface TagSpec {
  takes: Takes;
  /** A shape holds in every environment; a rule in those whose chain includes its file. */
  kind: "shape" | "rule";
  example: string;
  summary: string;
}

function shape(takes: Takes, example: string, summary: string): TagSpec {
  return { takes, kind: "shape", example, summary };
}

function rule(takes: Takes, example: string, summary: string): TagSpec {
  return { takes, kind: "rule", example, summary };
}

export const TAGS = {
  type: shape("words", "@type duration", "Sets the key's type, and converts text to it."),
  optional: shape("nothing", "@optional", "The key may be absent."),
  map: shape("nothing", "@map", "A table with free keys."),
  merge: shape("words", "@merge append", "How a layer's value joins the inherited one."),
  env: shape("words", "@env DATABASE_URL", "More variable names for the key."),
  flag: shape("words", "@flag port p", "A flag name, and a short one."),
  separator: shape("words", "@separator ;", "What divides a list given as text."),
  alias: shape("words", "@alias old.path", "An old name that still works."),
  deprecated: shape("line", "@deprecated Use timeout.", "Warns where the key is set."),
  secret: shape(
    "nothing",
    "@secret",
    "Masked everywhere; supplied at load outside local environments.",
  ),
  public: shape("nothing", "@public", "Kept in a --public build."),
  example: shape("line", "@example 30s", "Shown in the docs."),
  required: rule("nothing", "@required", "Present and not empty once loaded."),
  requiredIf: rule(
    "line",
    "@requiredIf config.tls.enabled",
    "Required when a CEL expression holds.",
  ),
  min: rule("words", "@min 1", "The least value or length."),
  max: rule("words", "@max 64", "The greatest value or length."),
  gt: rule("words", "@gt 0", "The value or length must be above this."),
  lt: rule("words", "@lt 1", "The value or length must be below this."),
  length: rule("words", "@length 32", "The exact length."),
  enum: rule("words", "@enum debug info warn", "The allowed values."),
  not: rule("words", "@not root admin", "Values that are refused."),
  pattern: rule("line", "@pattern ^[a-z]+$", "A regular expression that the text must match."),
  contains: rule("words", "@contains /api", "Text that the value must contain."),
  startsWith: rule("words", "@startsWith https://", "Text that the value must start with."),
  endsWith: rule("words", "@endsWith .internal", "Text that the value must end with."),
  format: rule("words", "@format url", "Named formats that the value must have."),
  rule: rule("line", "@rule self <= config.pool.max", "A CEL expression that must hold."),
  message: rule(
    "line",
    "@message Needs an odd number.",
    "What to say when the rule before it fails.",
  ),
} satisfies Record<string, TagSpec>;

export type TagName = keyof typeof TAGS;

export const TEXT_FORMATS: readonly string[] = [
  ...["email", "url", "http-url", "https-url", "hostname", "ip", "ipv4", "ipv6", "port", "uuid"],
  ...["alpha", "alphanumeric", "numeric", "lowercase", "uppercase", "non-blank"],
  ...["has-upper", "has-lower", "has-digit", "has-special"],
];

export function isTagName(name: string): name is TagName {
  return Object.hasOwn(TAGS, name);
}
