import path from "node:path";
import { expect, test } from "vitest";
import { checkedModel } from "../../../generator/model/analyze.js";
import { MaskedDiff } from "../../../src/rename/masked-diff.js";
import { planConfig } from "../../../src/rename/plan-config.js";
import { Renaming } from "../../../src/rename/renaming.js";
import { side } from "../../support/app.js";
import { chain, failure, sandbox, type Files } from "../../support/sandbox.js";

async function plan(files: Files, command: string) {
  const { dir } = sandbox(files);
  const [from = "", to = "", flag] = command.split(" ");
  const renaming = new Renaming((await checkedModel({ dir })).model, from, to);
  const { changes, after } = await planConfig(renaming, flag === "--keep-alias");
  return {
    texts: Object.fromEntries(
      changes.map((each) => [path.relative(dir, each.file), each.encode(each.now).toString()]),
    ),
    diff: changes
      .map((each) => new MaskedDiff(renaming, after).of(each, path.basename(each.file)))
      .join("\n"),
  };
}

const CASES: [title: string, command: string, files: Record<string, string>][] = [
  [
    "YAML keeps comments and quotes",
    "a.port a.listen",
    {
      "app.yaml": "a:\n  # The port.\n  '«port→listen»':   1 # port\nb: { port: 2 }\nc: a.port\n",
    },
  ],
  [
    "a table in TOML",
    "db store",
    {
      "app.toml":
        '[«db→store»] # Main.\nx = 1\n[ «db→store» . pool ]\ny = 1\n[[«db→store».hosts]]\ndb = 1\n[other]\ndb.x = "${key:«db→store».x}"\n',
    },
  ],
  [
    "dotted keys and inline tables",
    "a.b a.c",
    {
      "base.toml": "a.«b→c».x = 1\na.«b→c».y = 2\n",
      "dev.toml": "a = { «b→c» = { x = 3 } }\n",
    },
  ],
  [
    "JSON with CRLF and a byte-order mark",
    "a.b a.é",
    {
      "app.json": '\uFEFF{\r\n  // 😀\r\n  "a": { "😀": 1, "«b→é»": 2 }\r\n}\r\n',
    },
  ],
  [
    "a name that needs quotes",
    'a ["x.y"]',
    {
      "app.toml": '«a→"x.y"» = 1\nb = "${key:«a→[\\"x.y\\"]»}"\n',
    },
  ],
  [
    "INI, properties and HCL",
    "db.host db.name",
    {
      "base.ini": "[db]\n«host→name» = a\n",
      "dev.properties": "db.«host→name»=b\n",
      "prod.hcl": 'db {\n  «host→name» = "c"\n}\n',
    },
  ],
  [
    "a field of every item, and @merge by",
    "hosts[].name hosts[].id",
    {
      "base.yaml":
        "# @merge by «name→id»\n# @rule self.all(h, h.«name→id» != 'name')\nhosts:\n- «name→id»: a\n  x: 1\n- { «name→id»: b }\nfirst: ${key:hosts[0].«name→id»}\n",
      "dev.toml": '[[hosts]]\n«name→id» = "c"\n',
    },
  ],
  [
    "a field of every entry",
    "jobs.a.every jobs.a.period",
    {
      "app.yaml": "jobs: # @map\n  a: { «every→period»: 1 }\n  every: { «every→period»: 2 }\n",
    },
  ],
  [
    "references, but not escaped ones",
    "a b",
    {
      "app.yaml": '«a→b»: 1\nab: 2\nx: "${V:-${key:«a→b»}} ${key:ab} $${key:a}"\n',
    },
  ],
  [
    "CEL",
    "pool.max pool.most-open",
    {
      "app.yaml":
        '# @rule self.min <= self«.max→["most-open"]»\npool:\n  min: 1 # @rule self <= config.pool«.max→["most-open"]» && "config.pool.max" != ""\n  «max→most-open»: 2\nb:\n  max: 1 # @requiredIf config.b.max > 0\n',
    },
  ],
  [
    "pp_unset, ignore, another letter case, private files and the variable map",
    "a.port a.listen",
    {
      "default.yaml": "a: { «port→listen»: 1, b: 1 }\n",
      "dev.yaml": "a: { «Port→listen»: 2 }\n",
      "prod.yaml": "pp_unset: [a.«port→listen»]\n",
      "local.yaml": "a: { «port→listen»: 3 }\n",
      "custom-environment-variables.json": '{ "a": { "«port→listen»": "PORT" } }',
      "confold.json": '{ "ignore": [{ "code": "near-miss", "key": "a.«port→listen»" }] }',
    },
  ],
  [
    "sections",
    "a.x b.x",
    {
      "app.toml":
        "[default.a]\n«x = 1\n→»y = 1\n«\n[dev.a]\nx = 2\n→\n[default.b]\nx = 1\n\n[dev.b]\nx = 2\n»",
      "confold.json": '{ "layout": "sections" }',
    },
  ],
  [
    "an alias below a table follows it",
    "a b",
    {
      "base.yaml": "«a→b»:\n  new: 1 # @alias «a→b».old\n",
      "dev.yaml": "«a→b»: { old: 2 }\n",
    },
  ],
  ["going back to an alias", "new old", { "app.yaml": "# Docs.\n«# @alias old\nnew→old»: 1\n" }],
  [
    "--keep-alias",
    "a.old a.new --keep-alias",
    {
      "base.yaml": "a:\n  # Docs.\n  «old→# @alias a.old\n  new»: 1\n",
      "dev.yaml": "a:\n  «old→new»: 2\n",
    },
  ],
  [
    "--keep-alias in brackets",
    "old new --keep-alias",
    {
      "app.json": '{ "a": 1,« "old"→\n  // @alias old\n  "new"»: 1 }',
    },
  ],
  [
    "--keep-alias on a table with no line of its own",
    "a b --keep-alias",
    {
      "app.toml": "«a→# @alias a.x\nb».x = 1\n",
    },
  ],
  [
    "a move in YAML",
    "a.x b.c.x",
    {
      "base.yaml":
        "a:\n«  # Docs.\n  x: |  # @min 1\n    text\n→»  y: 1\n\nb:\n  z: 1\n«→  c:\n    # Docs.\n    x: |  # @min 1\n      text\n»",
      "dev.yaml": "«a:\n  x: d→b:\n  c:\n    x: d»\n",
      "prod.yaml": "a: { «x: p, →»y: 2 }\nb: { z: 2«→, c: { x: p }» }\n",
    },
  ],
  [
    "a move in JSON",
    "a.x b.x",
    {
      "base.json":
        '{\n  "a": {\n    "y": 1«,\n    // Docs.\n    "x": [\n      1\n    ] // @min 1→»\n  },\n  "b": {\n    "z": 1«→,» // Z.\n«→    // Docs.\n    "x": [\n      1\n    ] // @min 1\n»  }\n}\n',
      "dev.json": '{ "«a→b»": { "x": [2] } }',
    },
  ],
  [
    "a move in TOML",
    "a.x b.x",
    {
      "base.toml":
        "[a]\n«# Docs.\nx = 1 # @min 1\n→»y = 1\n\n[b]\nz = 1\n«→# Docs.\nx = 1 # @min 1\n»",
      "dev.toml": "«a→b».x = 2\n",
      "prod.toml": "b = { z = 2«→, x = 3» }\n«a = { x = 3 }\n→»",
    },
  ],
  [
    "a move in INI, properties and .env",
    "a.x b.x",
    {
      "base.ini": "[a]\n«; Docs.\nx = p\n  q\n→»y = 1\n\n[b]\nz = 1\n«→; Docs.\nx = p\n  q\n»",
      "dev.properties": "«a→b».x=2\n",
      "prod.env": "export «a→b»__x=3 # Why.\n",
    },
  ],
  ["a section moves and keeps its label", "r s.r", { "app.ini": '[«r→s.r» "a.b"]\nx = 1\n' }],
  [
    "a move into a new JSON table",
    "x a.x --keep-alias",
    { "app.json": '{\n  «"x": 1→"a": {\n    // @alias x\n    "x": 1\n  }»\n}\n' },
  ],
  [
    "a table moves to the top, with the rule that names it",
    "a.tls tls",
    {
      "app.toml": "# @rule «self→config».tls.on\n[a]\ny = 1\n\n[«a.→»tls]\non = true\n",
    },
  ],
];

test.each(CASES)("%s", async (_, command, marked) => {
  const entries = Object.entries(marked);
  const { texts } = await plan(
    Object.fromEntries(entries.map(([file, text]) => [file, side(text, "$1")])),
    command,
  );
  const changed = entries.filter(([, text]) => text.includes("«"));
  expect(texts).toEqual(
    Object.fromEntries(changed.map(([file, text]) => [file, side(text, "$2")])),
  );
});

test.each<[string, Files, string]>([
  ["prot x", chain("port: 1"), "Did you mean port?"],
  ["a b", chain("a: 1", "b: 2"), "b is a key already"],
  ["a b..c", chain("a: 1"), "is not a path"],
  ["a pp_unset", chain("a: 1"), "is not a path"],
  ["a a.b", chain("a: { c: 1 }"), "into itself"],
  ["a b.c", chain("a: 1\nb: 2"), "not a table of fixed keys"],
  ["m.a m.b", chain("m: # @map\n  a: 1"), "entry of a map"],
  ["l[0].a b", chain("l: [{ a: 1 }]"), "give the whole path: l[].b"],
  ["a.x a.y", chain("a: &a { x: 1 }\nb: { <<: *a }"), "YAML anchor"],
  ["b.x b.y", chain("a: &a { x: 1 }\nb: *a"), "YAML anchor"],
  ["a.x a.y", chain("a: # @rule 'x' in self\n  x: 1"), "cannot be followed"],
  ["a.x x", chain("a: { x: 1, y: 1 }", "pp_unset: [a]"), "In prod, x would not keep its value"],
  ["a.x x", { "dev.yaml": "a: # @secret\n  x: s\n  y: t" }, "The @secret tag of a.x would change"],
  ["x a.x", chain("x: 1\na: # @public\n  y: 1"), "The @public tag of x would change"],
  ["a.x x", chain("# Docs.\na:\n  x: 1"), "its comment would be lost"],
  ["a old", chain("a: 1\nb: 1 # @alias old"), "old is an old name of b"],
])("rename %s is refused", async (command, files, reason) => {
  expect((await failure(() => plan(files, command))).message).toContain(reason);
});

test.each([
  "db.password db.pw",
  "db.dsn db.uri",
  "db store",
  "db.dsn other.dsn",
  "db.url db.link",
  "db.ref db.r",
  "db.copy db.c",
])("the diff of rename %s holds no secret", async (command) => {
  const { diff } = await plan(
    {
      "base.yaml":
        'db:\n  password: &p hunter1\n  dsn: "" # @secret\n  url: pg://u:hunter2@h\n  ref: ${API_TOKEN:-hunter3}\n  copy: hunter1 # password: hunter4\n  n: 1\n',
      "dev.json":
        '{ "db": { "dsn": "hunter5", "password": "hunter6", "url": "x", "ref": "y", "copy": "z" } }',
      "test.toml": 'db.dsn = """\nhunter7"""\n',
      "local.yaml": "db: { dsn: hunter8, url: hunter9 } # Was hunter0.",
    },
    command,
  );
  expect(diff).toContain("[secret]");
  expect(diff).not.toContain("hunter");
});

test.each([
  ["dev.ini", "password = correct #hunter1\n"],
  ["dev.ini", "password = x ; was hunter1\n"],
  ["dev.env", "password=x # was hunter1\n"],
  ["dev.yaml", "password: x # was hunter1\n"],
  ["dev.jsonc", '{\n"password": "x", // was hunter1\n"n": 1 }'],
])("the diff of %s hides the comment after a secret: %j", async (file, text) => {
  const { diff } = await plan({ [file]: text }, "password pass");
  expect(diff).toContain("[secret]");
  expect(diff).not.toContain("hunter");
});
