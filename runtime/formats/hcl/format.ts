// HCL, as far as it is data. `tree.ts` builds the nodes. The optional library judges the syntax and
// decodes the strings.

import { missingPeer } from "../../missing-peer.js";
import type { FileFormat } from "../format.js";
import type { FileText } from "../read/file-text.js";
import type { TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { fillSpans } from "../read/scan.js";
import { HclTreeBuilder, scanHcl } from "./tree.js";

interface Hcl2Json {
  parse(name: string, text: string): Promise<unknown>;
}

// In a variable, so that bundlers do not look for a package that most users lack.
const PACKAGE = "@cdktf/hcl2json";

/** Stands for the brace of `${` while HCL reads it, since placeholders are not HCL's templates. */
const BRACE = "\uFDD0";

/** `%{`, unless it is escaped as `%%{`. */
const TEMPLATE_DIRECTIVE = /(?<!%)%\{/;
/**
 * The line, column and summary in the library's error. The detail after them may quote the file.
 */
const ERROR_SUMMARY = /file:(\d+),(\d+)[\d,-]*: ([\w -]+);/;

export const hcl: FileFormat = {
  name: "hcl",
  extensions: ["hcl", "tfvars"],
  read,
  // No outline. A block that is repeated becomes a list, which changes the paths of keys that were
  // scanned already, and labels and heredocs fit no part of the shared scanner. So `set` refuses
  // HCL, and `rename` changes names at the positions that the reader gives.
  syntax: undefined,
};

async function read(file: FileText): Promise<TableNode> {
  scanHcl(file);
  const builder = new HclTreeBuilder(file);
  const root = builder.table(0, 0, "");
  const library = await importLibrary(file);
  file.comments = builder.tokens.comments;
  await checkSyntax(file, library);

  // All strings are decoded in one call, as the items of a list.
  const list = builder.strings.map(({ token: { text, start } }) => {
    if (TEMPLATE_DIRECTIVE.test(text)) {
      throw file.error("syntax", start, {
        message: "Template directives are not evaluated.",
        hint: "Write %%{ for a literal %{.",
      });
    }
    return `${hidePlaceholders(text)}\n,`;
  });
  const { texts } = (await library.parse("", `texts = [${list.join("")}]`)) as { texts: string[] };
  builder.strings.forEach(({ node }, index) => {
    node.value = (texts[index] ?? "").replaceAll(`$${BRACE}`, "${").replaceAll("%%{", "%{");
  });
  return root;
}

function hidePlaceholders(text: string): string {
  return text.replaceAll("${", `$${BRACE}`);
}

async function importLibrary(file: FileText): Promise<Hcl2Json> {
  try {
    return (await import(PACKAGE)) as Hcl2Json;
  } catch {
    throw missingPeer(PACKAGE, "Reading HCL", file.name);
  }
}

async function checkSyntax(file: FileText, library: Hcl2Json): Promise<void> {
  const parse = (text: string): Promise<unknown> =>
    library.parse("file", `${hidePlaceholders(text)}\n`);
  try {
    // The library is slow on comments, so it gets them only to give the place of an error.
    await parse(fillSpans(file.text, file.comments, () => " ")).catch(() => parse(file.text));
  } catch (thrown) {
    const [, line = 1, column = 1, summary = "Unknown syntax"] =
      ERROR_SUMMARY.exec(String(thrown)) ?? [];
    throw syntaxError(file, file.offset({ line: Number(line), column: Number(column) }), {
      message: `Invalid HCL. ${summary}.`,
      hint: "Write each entry as key = value on its own line, with text in double quotes.",
    });
  }
}
