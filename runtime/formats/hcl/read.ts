import { missingPeer } from "../../missing-peer.js";
import { attachComments } from "../read/comments.js";
import type { FileText } from "../read/file-text.js";
import { syntaxError } from "../read/paste-errors.js";
import type { Reader, Tree } from "../read/reader.js";
import { scanHcl } from "./tokens.js";
import { HclTreeBuilder } from "./tree.js";

interface Hcl2Json {
  parse(name: string, text: string): Promise<unknown>;
}

// In a variable, so that bundlers do not look for a package that most users lack.
const PACKAGE = "@cdktf/hcl2json";

/** Stands for the brace of `${` while HCL reads it, since placeholders are not HCL's templates. */
const BRACE = "\uFDD0";

export const hcl: Reader = { name: "hcl", extensions: ["hcl", "tfvars"], read };

async function read(file: FileText): Promise<Tree> {
  scanHcl(file);
  const builder = new HclTreeBuilder(file);
  const root = builder.table(0, 0, "");
  const library = await importLibrary(file);
  await checkSyntax(file, library);

  const list = builder.strings.map(({ token: { text, start } }) => {
    if (/(?<!%)%\{/.test(text)) {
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
  return { root, looseComments: attachComments(file, builder.tokens.comments, builder.claims) };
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
  try {
    await library.parse("file", `${hidePlaceholders(file.text)}\n`);
  } catch (thrown) {
    // The summary before the semicolon is a fixed phrase; the detail after it may quote the file.
    const [, line = 1, column = 1, summary = "Unknown syntax"] =
      /file:(\d+),(\d+)[\d,-]*: ([\w -]+);/.exec(String(thrown)) ?? [];
    throw syntaxError(file, file.offset({ line: Number(line), column: Number(column) }), {
      message: `Invalid HCL. ${summary}.`,
      hint: "Write each entry as key = value on its own line, with text in double quotes.",
    });
  }
}
