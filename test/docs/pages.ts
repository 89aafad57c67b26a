import fs from "node:fs";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { ROOT } from "../support/sandbox.js";

export interface Block {
  language: string;
  text: string;
  /** The file that a comment on its first line names, such as `config/base.yaml`. */
  file: string | undefined;
}

export const PAGES = [
  "README.md",
  ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));

/** The pages that need a real framework. `test/integration/frameworks` follows each of them. */
export const RECIPES = ["vite", "next", "nestjs", "testing", "monorepos", "docker"] as const;

/** Each command of a console block, with the lines that it must print. */
export function stepsOf(transcript: string) {
  return transcript
    .split(/^\$ /m)
    .slice(1)
    .map((step) => {
      const [command = "", ...expected] = step.split("\n");
      return { command, expected };
    });
}

export const squeeze = (text: string) => text.replace(/\s+/g, " ").trim();

export function readPage(page: string) {
  const text = fs.readFileSync(path.join(ROOT, page), "utf8");
  const tokens = new MarkdownIt().parse(text, {});
  const blocks = tokens
    .filter(({ type }) => type === "fence")
    .map(({ info, content }): Block => ({
      language: info,
      text: content,
      file: /^(?:#|\/\/) (\w[\w/.-]*\.\w+|Dockerfile)\n/.exec(content)?.[1],
    }));
  const links = tokens
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? []);
  const anchors = tokens.flatMap(({ type }, index) =>
    type === "heading_open"
      ? (tokens[index + 1]?.content ?? "")
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-")
      : [],
  );
  return { text, blocks, links: links.map(String), anchors };
}
