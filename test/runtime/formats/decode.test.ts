import { describe, expect, test } from "vitest";
import { nodesOf, parse, refusalOf, valuesOf } from "./reading.js";

const SAMPLES = {
  "a.yaml": "# Where.\ncity: Köln\n",
  "a.toml": '# Where.\ncity = "Köln"\n',
  "a.json": '{ \n"city": "Köln" // Where.\n}\n',
  "a.jsonc": '// Where.\n{"city": "Köln",}\n',
  "a.json5": "// Where.\n{city: 'Köln'}\n",
  "a.ini": "; Where.\ncity = Köln\n",
  "a.properties": "! Where.\ncity = Köln\n",
  "a.env": "# Where.\ncity=Köln\n",
  "a.hcl": '// Where.\ncity = "Köln"\n',
};

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const SAVED: Record<string, (text: string) => string | Uint8Array> = {
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "a byte-order mark in a string": (text) => `\uFEFF${text}`,
  "UTF-16LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line break": (text) => text.trimEnd(),
};

describe.each(Object.entries(SAMPLES))("%s", (file, text) => {
  test.each(Object.entries(SAVED))("reads the same with %s", async (_, save) => {
    const { root } = await parse(file.toUpperCase(), save(text));
    expect(nodesOf(root)).toMatchObject([["city", { value: "Köln", line: 2 }]]);
    expect(root.fields.get("city")?.comments?.[0]?.text).toBe("Where.");
  });

  test("is an empty table when empty or all comment", async () => {
    const comment = /\S+ Where\./.exec(text)?.[0] ?? "";
    for (const content of ["", " \n\n", comment]) expect(await valuesOf(file, content)).toEqual({});
  });

  test("is refused in a legacy code page", async () => {
    const issue = await refusalOf(file, Buffer.from(text, "latin1"));
    expect(issue).toMatchObject({
      code: "encoding",
      file,
      line: 2,
      hint: "Save the file as UTF-8.",
    });
  });

  test.each([
    ["a fence", `\`\`\`text\n${text}\`\`\`\n`, /Markdown/],
    ["a conflict", `<<<<<<< HEAD\n${text}=======\n${text}>>>>>>> other\n`, /merge conflict/],
    ["half a conflict", `=======\n${text}`, /merge conflict/],
  ])("is refused with %s", async (_, content, cause) => {
    const issue = await refusalOf(file, content);
    expect(issue.message).toMatch(cause);
    expect(issue.line).toBe(1);
  });
});

test("a replacement character that the file spells is not taken for the bad byte", async () => {
  const bytes = Buffer.concat([Buffer.from("a: \uFFFD\nb: x"), Buffer.from([0xe9])]);
  expect(await refusalOf("a.yaml", bytes)).toMatchObject({ line: 2, column: 5 });
});

test.each([
  ["UTF-32", [0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]],
  ["cut UTF-16", [0xff, 0xfe, 0x61]],
  ["a NUL", [0x61, 0x3d, 0x62, 0]],
])("%s is refused", async (_, bytes) => {
  expect((await refusalOf("a.ini", Uint8Array.from(bytes))).code).toBe("encoding");
});
