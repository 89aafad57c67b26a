import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { toEnvExample } from "../../../generator/emit/env-example.js";
import { toMarkdown } from "../../../generator/emit/markdown/reference.js";
import { parseDotenv } from "../../../runtime/formats/dotenv/read.js";
import { check } from "../../../src/index.js";
import { build, sandbox } from "../../support/sandbox.js";

const FILES = {
  "base.yaml": `server:
  # Port to listen on.
  maxConn: 5 # @min 1 @env CONN @flag c @example 20
  motto: it's on
  title: two words
db:
  dsn: "" # @secret @not hunter1 @example hunter2
  password: hunter3
  url: pg://u:hunter4@h
  copy: \${key:db.password}
  token: \${SOME_TOKEN:-hunter5}
region: \${REGION}
link: pg://\${key:server.maxConn}@h
hosts: [{ name: a, apiKey: hunter6 }]
`,
  "dev.yaml": "db: { dsn: hunter7 }",
  "prod.yaml": "server: { maxConn: 50 } \nonly: true",
};

const markdown = new MarkdownIt({ html: true });
const fence = (text: string, language: string) =>
  markdown.parse(text, {}).find(({ info }) => info === language)?.content ?? "";

test("the reference has each key's facts, the chains and an example, and no secret", async () => {
  const text = toMarkdown((await build(FILES)).model);
  expect(text).toContain(`#### \`server.maxConn\`

Port to listen on.

- Type: \`number\`
- Rules: at least 1
- Variables: \`APP_SERVER_MAX_CONN\`, \`CONN\`
- Flags: \`--server.max-conn\`, \`-c\`
- Example: \`20\`

| Environment | Value |
| --- | --- |
| dev | \`5\` |
| prod | \`50\` |
`);
  expect(text).toContain("#### `hosts[].name`");
  expect(text).toContain("| dev | not set |\n| prod | `true` |");
  expect(text).toContain("| prod | `base.yaml` → `prod.yaml` | `APP_DB_DSN`, `REGION` |");
  expect(fence(text, "mermaid")).toMatch(
    /layer0\["base.yaml"\][^]*layer0 --> layer2\n {2}layer2 --> environment1/,
  );
  expect(fence(text, "yaml")).toContain("server:\n  # Port to listen on.\n  maxConn: 5\n");
  expect(parse(fence(text, "yaml"))).toMatchObject({
    db: { dsn: "", password: "" },
    region: "${REGION}",
    link: "pg://${key:server.maxConn}@h",
    only: true,
  });
  expect(text).not.toContain("hunter");
});

test.each([
  "a | b",
  "`a` ``` b",
  "<img src=x> <!-- &amp;",
  "[a](b) *c* _d_ \\|",
  "# a",
  "---",
  "1. a",
  "~~~",
])("%s stays text", async (hostile) => {
  const quoted = JSON.stringify(hostile);
  const files = (text: string, name: string) => ({
    "a.json": `{\n// One.\n// ${text}\n// @example ${text}\n// @deprecated ${text}\n${JSON.stringify(text)}: ${JSON.stringify(text)},\n"b": ${JSON.stringify(`x\n${text}\n`)} }`,
    "confold.json": JSON.stringify({ environments: { [name]: "a.json" } }),
  });
  const render = async (text: string) => {
    const page = toMarkdown((await build(files(text, text))).model);
    return { page, html: markdown.render(page) };
  };
  const [plain, { page, html }] = [await render("plain"), await render(hostile)];
  const tags = (text: string) => text.match(/<[^>]*>/g);
  const escape = markdown.utils.escapeHtml;
  expect(tags(html)).toEqual(tags(plain.html));
  expect(html).toContain(`<p>One.\n${escape(hostile)}</p>`);
  expect(html).toContain(`<td>${escape(hostile)}</td>\n<td><code>${escape(quoted)}</code></td>`);
  expect(parse(fence(page, "yaml"))).toEqual({ [hostile]: hostile, b: `x\n${hostile}\n` });
  expect(fence(page, "mermaid")).toMatch(/environment0\(\["[\w .#;/-]+"\]\)/);
});

test("a copy of .env.example changes nothing, and its commented values read back", async () => {
  const { model, load } = await build(FILES);
  const text = toEnvExample(model);
  const variables = (each: string) =>
    Object.fromEntries(parseDotenv(each, ".env").map(({ name, value }) => [name, value]));
  expect(variables(text)).toEqual({ APP_DB_DSN: "", REGION: "" });
  expect(text).toContain(
    "# Port to listen on.\n# server.maxConn: number, at least 1\n# Also read from CONN.\n# APP_SERVER_MAX_CONN=\n",
  );
  expect(text).toContain("# APP_SERVER_TITLE='two words'\n");
  expect(text).not.toContain("hunter");
  const needed = { APP_ENV: "dev", REGION: "r" };
  expect(load({ ...variables(text.replace(/^# (?=\w+=)/gm, "")), ...needed }).values).toEqual(
    load(needed).values,
  );
});

test.each([
  [[], "CONFIG.md"],
  [["--format", "env"], "../.env.example"],
])("docs %j writes, checks and replaces only its own file", async (format, file) => {
  const app = sandbox({ "dev.yaml": "a: 1", [file]: "Mine." });
  const docs = (...more: string[]) => app.cli(["docs", ...format, ...more]);
  expect((await docs()).stderr).toContain("will not overwrite");
  app.write({ [file]: "" });
  expect((await docs()).code).toBe(0);
  expect((await docs("--out", "-")).stdout).toBe(app.read(file));
  expect((await docs("--check")).code).toBe(0);
  expect((await check({ dir: app.dir })).issues).toEqual([]);
  app.write({ "dev.yaml": "a: 2" });
  expect(await docs("--check")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("out of date"),
  });
  expect((await docs()).stdout).toContain("Wrote");
});
