import { expect, test } from "vitest";
import { formatAsUser } from "../../../generator/emit/typescript/emit.js";
import type { SourceContext } from "../../../runtime/core/source.js";
import { sandbox, writeFiles } from "../../support/sandbox.js";

const LONG_LINE = `A "long" line with \`marks\`, $& and a \\ in it.${" More words.".repeat(30)}`;
const LINES = Array.from({ length: 40 }, (_, index) => (index % 9 === 4 ? "" : `Line ${index}.`));
const DOCS = [LONG_LINE, ...LINES].join("\n");

function commented(docs: string, indent: string): string {
  return docs.replace(/^/gm, `${indent}# `);
}

const FILES = {
  "prod.yaml": `${commented(LONG_LINE, "")}\ndb:\n${commented(DOCS, "  ")}\n  port: 1\n`,
};

test.each([{}, { endOfLine: "crlf", useTabs: true }])(
  "long docs are printed whole, as prettier prints them with %j",
  async (style) => {
    const app = sandbox(FILES);
    writeFiles(app.root, { ".prettierrc": JSON.stringify(style) });
    await app.generate();
    const text = app.read("config.gen.ts");
    expect(await formatAsUser(text, `${app.dir}/config.gen.ts`)).toBe(text);
    const withoutStars = text.replaceAll("\r", "").replace(/^\s*\* ?/gm, "");
    // Once in the table's interface, and once in the type of `keys`.
    expect(withoutStars.split(DOCS)).toHaveLength(3);
  },
);

test("long docs reach the definition whole", async () => {
  const { load } = await sandbox(FILES).importGenerated();
  let docs: string | undefined;
  const probe = {
    name: "probe",
    read(context: SourceContext) {
      docs = context.shape().fields?.["db"]?.fields?.["port"]?.docs;
      return undefined;
    },
  };
  load({ env: { APP_ENV: "prod" }, sources: [probe] });
  expect(docs).toBe(DOCS);
});
