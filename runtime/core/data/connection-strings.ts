// Finds the passwords in a URL or connection string. Text does not say which grammar it follows, so
// each grammar reads all of it, and whatever any of them takes for a password counts as one.
//
// The text may be hostile, so each pattern must take linear time. Where a search could fail after
// a long run of text, the pattern takes that run without a password, and so never reads it twice.
// A group's repeats are bounded, since each takes room on the engine's stack.

/** What stands before `key` in the name of a secret: its purpose, or the service that issued it. */
export const KEY_PURPOSES =
  "access|account|admin|api|app|auth|cipher|client|consumer|cookie|crypto?|deploy|(?:en|de)cryption|" +
  "aes|hmac|jwt|rsa|ssh|ssl|tls|licen[cs]e|master|priv(?:ate)?|role|secret|server|service|session|" +
  "shared|sign(?:ing)?|subscription|webhook|" +
  "anthropic|aws|mailgun|open_?ai|resend|send_?grid|stripe|twilio";

/** How the name of a secret parameter ends. A bare `key` counts only after a separator. */
const NAME = String.raw`(?:pass(?:word|wd|phrase)|pwd|secret|token|signature|(?<![a-z])pass|(?:${KEY_PURPOSES})[ _-]?key|(?<=[?&;])(?:key|sig|auth|jwt))`;

/** `"…"`, `'…'` or `{…}`, in which the closing sign is doubled. An unclosed one takes all the rest. */
const QUOTED = String.raw`(?:"[^"]*"?){1,9999}|(?:'[^']*'?){1,9999}|\{(?:[^}]+|\}\}){0,9999}\}?`;

/** libpq's value, in `'…'` or up to a space. In both, `\` escapes the next character. */
const LIBPQ_VALUE = String.raw`'(?:\\.?|[^'\\]+){0,9999}'?|(?!;\s|;$)(?:\\.?|[^\s\\]+){0,9999}`;

/** In each pattern the first group is the password, and a second is all that matches after it. */
const GRAMMARS = [
  // A URL's password, up to the last `@`. The user may be a placeholder, and a port is no password.
  /:\/\/(?!\[)(?:\$\{[^{}]{1,99}\}|[^\s:/{]){0,999}:(?!\d{2,5}(?:[/?]|;[a-z ]{3,}=))(?:(\S+)(@)|\S*)/gi,
  // If the URL is the whole text, its password may hold spaces too.
  /^[\w+:]+\/\/[^\s:/[{]*:(?!\d{2,5}[\s;?])([^/]+)(@)/g,
  // A token as a URL's user: alone, with a dummy password, or too long for a name. With a scheme
  // for logging in, such as ssh or mysql, the user is a name.
  /:\/\/(?<!(?:ssh|ftp|sql|postgres|db|amqp|smtp)[\w+]{0,20}:..)(?!git@|\$\{)([^\s:/?#]+(?=(?::x?|:x-oauth-basic)?@)|[\w-]{20,}(?=:[^\s/]*@))/gi,
  // Go's DSN: `user:password@tcp(host)/db`, or `user:password@/db`.
  /^(?![\w+:]+\/\/\w)[^\s:/]*:(.+)(@\w+\(|@\/(?!\/))/g,
  // Oracle's JDBC URL: `jdbc:oracle:thin:user/password@host`, where the password may be in "…".
  /oracle:\w+:[^\s:/@]*\/(?:("[^"]*"|\S+)(@)|\S*)/gi,
  // A URL's query, JDBC's too: only `&` ends a value.
  new RegExp(String.raw`[?&][\w.%-]*${NAME}=([^&\s]+)`, "gi"),
  // ADO.NET, ODBC, and JDBC for SQL Server and Db2: only `;` ends a value. A name may have up to
  // three words, but text that starts so and has no `;` is more likely a sentence.
  new RegExp(
    String.raw`(?:^[\w.-]*|(?:;|^(?=[^;]*;))\s*(?:[^\s;=?&]+ ){0,2}[^\s;=?&]*)${NAME}\s*=\s*((?:${QUOTED}|[^;\s])[^;\n]*)`,
    "gi",
  ),
  // libpq, read pair by pair from the start. Its names are in lower case.
  new RegExp(
    String.raw`\s*(?:\w*${NAME}\s*=\s*(${LIBPQ_VALUE})|\w+\s*=\s*(?:${LIBPQ_VALUE}))`,
    "gsy",
  ),
  // One such pair among other words, as in an error or a command line.
  new RegExp(String.raw`[\s,'"][\w-]*${NAME}=(${LIBPQ_VALUE})`, "gs"),
  // Any other pair outside a query, such as a part of a connection string in a sentence.
  new RegExp(
    String.raw`${NAME}=(?<![?&][\w.%-]{0,99}=)((?:"[^"]*"|'[^']*'|\{[^{}]*\}|[^;\s])[^;\s]*)`,
    "gi",
  ),
];

/** A part of a text, as `slice` takes it. */
export type Span = [start: number, end: number];

/** Where each grammar finds a password, from left to right. Two grammars' spans may overlap. */
export function passwordSpans(text: string): Span[] {
  const spans: Span[] = [];
  // Most text has neither sign, and is spared the search.
  for (const grammar of /[@=]/.test(text) ? GRAMMARS : []) {
    for (const match of text.matchAll(grammar)) {
      const [whole, password, after = ""] = match;
      const end = match.index + whole.length - after.length;
      if (password) spans.push([end - password.length, end]);
    }
  }
  return spans.sort(([a], [b]) => a - b);
}
