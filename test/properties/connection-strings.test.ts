// Plants a password with any punctuation in each grammar of connection strings, quoted as that
// grammar demands, and searches what is shown for any part of it.
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { maskText } from "../../runtime/core/data/secret-text.js";
import { build, chain, failure } from "../support/sandbox.js";

/** Stands between the signs of a password, so that any part that shows is found. */
const LETTER = "Ж";
const SIGNS = Array.from(" !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~");

const passwords = fc
  .array(fc.string({ unit: fc.constantFrom(...SIGNS), maxLength: 3 }), {
    minLength: 2,
    maxLength: 6,
  })
  .map((signs) => signs.join(LETTER));

const doubled = (text: string, sign: string) => text.replaceAll(sign, sign + sign);
const inBraces = (text: string) => `{${doubled(text, "}")}}`;
const without = (text: string, signs: RegExp) => text.replace(signs, "");
/** A value that ADO.NET and ODBC take without quotes. */
const bare = (text: string) => LETTER + without(text, /;/g) + LETTER;

/** A URL whose `part` is as Node's parser reads it, so that it is sure to be well formed. */
function url(text: string, part: (parsed: URL) => string | null, password: string): string {
  const read = part(new URL(text));
  expect(read?.match(/Ж|%D0%96/g)).toHaveLength(password.split(LETTER).length - 1);
  return text;
}

const inUserinfo = (text: string) => text.replace(/[/?#\\]/g, encodeURIComponent);
const inQuery = (text: string) => text.replace(/[&# ]/g, encodeURIComponent);

/** Each grammar's text, in which `db.test` is harmless and must stay readable. */
const GRAMMARS: Record<string, (password: string) => string> = {
  "ADO.NET": (p) => `Server=db.test;Password=${bare(p)};User Id=me`,
  "ADO.NET, first and spaced": (p) => `Password = ${bare(p)} ; Server = db.test`,
  "ADO.NET, last": (p) => `Server=db.test; Jet OLEDB:Database Password=${bare(p)}`,
  'ADO.NET in "…"': (p) => `Password="${doubled(p, '"')}";Server=db.test`,
  "ADO.NET in '…'": (p) => `Server=db.test; password = '${doubled(p, "'")}' ;Pooling=true`,
  ODBC: (p) => `Driver={SQL Server};PWD=${inBraces(p)};Server=db.test`,
  "JDBC for SQL Server": (p) => `jdbc:sqlserver://db.test:1433;password=${inBraces(p)};user=me`,
  "JDBC for Db2": (p) => `jdbc:db2://db.test:50000/shop:password=${bare(p)};user=me;`,
  "JDBC for Oracle": (p) => `jdbc:oracle:thin:me/${without(p, /[ "]/g)}@db.test:1521:shop`,
  'JDBC for Oracle in "…"': (p) => `jdbc:oracle:thin:me/"${without(p, /"/g)}"@//db.test/shop`,
  "JDBC's query": (p) => `jdbc:mysql://db.test/shop?user=me&password=${without(p, /[ &]/g)}&a=b`,
  libpq: (p) => `user=me password=${p.replace(/[ '\\]/g, "\\$&")} host=db.test`,
  "libpq, first": (p) => `password=${p.replace(/[ '\\]/g, "\\$&")}`,
  "libpq in '…'": (p) => `host = db.test password = '${p.replace(/['\\]/g, "\\$&")}' user = me`,
  "Go's DSN": (p) => `me:${p}@tcp(db.test:3306)/shop`,
  "Go's DSN with no address": (p) => `me:${p}@/db.test`,
  "a URL": (p) => url(`postgres://me:${inUserinfo(p)}@db.test/a`, (u) => u.password, p),
  "a URL that lacks its escapes": (p) => `redis://:${without(p, / /g)}@db.test:6379`,
  "a token as the user": (p) => {
    const token = inUserinfo(without(p, /[ :$]/g));
    return url(`https://${token}@db.test/a.git`, (u) => u.username, p);
  },
  "a token with a dummy password": (p) => {
    const token = inUserinfo(without(p, /[ :$]/g));
    return url(`https://${token}:x-oauth-basic@db.test/a.git`, (u) => u.username, p);
  },
  "a URL's query": (p) =>
    url(`https://db.test/a?sv=1&sig=${inQuery(p)}&se=2`, (u) => u.searchParams.get("sig"), p),
};

const grammars = Object.entries(GRAMMARS);

test.each(grammars)("no part of a password shows in %s", (_, write) => {
  fc.assert(
    fc.property(passwords, (password) => {
      const text = write(password);
      expect(maskText(text)).not.toContain(LETTER);
      if (text.includes("db.test")) expect(maskText(text)).toContain("db.test");
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("nor in what a load shows", async () => {
  const app = await build(chain("a: ''\nn: 1"));
  const refuse = (values: Record<string, unknown>) => `cannot reach ${String(values["a"])}`;
  for (const [name, write] of grammars) {
    for (const password of fc.sample(passwords, { seed: 2, numRuns: 10 })) {
      const env = { APP_A: write(password) };
      const config = app.load(env);
      const shown = [
        config,
        config.values,
        JSON.stringify(config),
        config.explain("a"),
        await failure(() => app.load(env, { validate: refuse })),
        await failure(() => app.load({ APP_N: env.APP_A })),
      ];
      expect(inspect(shown, { depth: null }), name).not.toContain(LETTER);
    }
  }
});

// A search that took quadratic time would not end within the runner's limit on any of these.
test.each([
  "://a:",
  "://${://}",
  "://aaaaaaaaaaaaaaaaaaaaaaaa:",
  "oracle:a:b/",
  'oracle:a:b/"',
  "token ",
  "; token ",
  "?a",
  "a",
  " ",
  "}}",
  '"',
  "\\",
])("a megabyte of %j is searched to its end", (unit) => {
  const filler = unit.repeat(1_000_000 / unit.length);
  for (const start of ["", "a://b:", "pwd={", "password='"])
    expect(maskText(`${start}${filler} password=${LETTER}`).slice(-20)).not.toContain(LETTER);
});
