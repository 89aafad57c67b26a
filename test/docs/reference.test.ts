import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../generator/discover/settings.js";
import { TAGS } from "../../generator/tags/table.js";
import { TEXT_FORMATS } from "../../generator/tags/text-formats.js";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { ROOT } from "../support/sandbox.js";
import { PAGES, readPage } from "./pages.js";

const missingFrom = (text: string, names: string[]) =>
  names.filter((name) => !new RegExp(`\`${name}\\b`).test(text));

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const broken = readPage(page).links.filter((link) => {
    if (link.startsWith("https://")) return false;
    const [file, anchor] = link.split("#");
    const target = file ? path.join(path.dirname(page), file) : page;
    return (
      !fs.existsSync(path.join(ROOT, target)) ||
      (anchor !== undefined && !readPage(target).anchors.includes(anchor))
    );
  });
  expect(broken).toEqual([]);
});

test("the README links every page", () => {
  expect(readPage("README.md").links).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

test("every issue code, tag, format, setting and command is in the docs", () => {
  const union =
    /type IssueCode =[^;]*/.exec(
      fs.readFileSync(path.join(ROOT, "runtime/core/issue.ts"), "utf8"),
    )?.[0] ?? "";
  const codes = union.match(/(?<=\| ")[\w-]+/g) ?? [];
  expect(codes).toContain("syntax");
  expect([
    ...missingFrom(readPage("docs/issues.md").text, codes),
    ...missingFrom(readPage("docs/tags.md").text, [
      ...Object.keys(TAGS).map((name) => `@${name}`),
      ...TEXT_FORMATS,
    ]),
    ...missingFrom(readPage("docs/config-folder.md").text, Object.keys(DEFAULT_SETTINGS)),
    ...missingFrom(
      readPage("docs/commands.md").text,
      COMMANDS.map(({ usage }) => usage.replace(/ .*/, "")),
    ),
  ]).toEqual([]);
});
