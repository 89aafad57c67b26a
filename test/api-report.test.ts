import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../generator/discover/settings.js";
import { TAGS } from "../generator/tags/table.js";
import { TEXT_FORMATS } from "../generator/tags/text-formats.js";
import { COMMANDS } from "../src/cli/commands/index.js";
import { ROOT } from "./support/sandbox.js";

const HEAD = `# Public surface

Programs rely on all that is listed here, so a release may add to it, but not change or remove anything.
\`npm test\` compares it with the build. After an addition, run \`npx vitest run api-report --update\`.`;

const REPORTED = fs.readFileSync(path.join(ROOT, "api-report.md"), "utf8").split("\n");

/**
 * A list of names, as lines that start with `prefix`. The report may only gain lines, so each that it
 * has for this list stays while its names do, and new names get a line of their own.
 */
function growing(prefix: string, names: string[], separator: string, suffix = ""): string[] {
  const namesIn = (line: string) =>
    line.slice(prefix.length, line.length - suffix.length).split(separator);
  const kept = REPORTED.filter(
    (line) => line.startsWith(prefix) && namesIn(line).every((name) => names.includes(name)),
  );
  const listed = kept.flatMap(namesIn);
  const added = names.filter((name) => !listed.includes(name));
  return added.length ? [...kept, prefix + added.join(separator) + suffix] : kept;
}

/** A union of texts, such as the issue codes, grows like a list. */
function growingUnion(declaration: string): string {
  const [, prefix, members] = /^(type \w+ = )("[^"]*"(?: \| "[^"]*")+);$/.exec(declaration) ?? [];
  return members ? growing(prefix ?? "", members.split(" | "), " | ", ";").join("\n") : declaration;
}

const fenced = (language: string, lines: string[]) =>
  `\`\`\`${language}\n${lines.join("\n")}\n\`\`\``;

/** Each entry's exports, and then every declaration of the package's own that they reach. */
function exportsReport(): string[] {
  const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries<{ types?: string }>(manifest.exports).flatMap(
    ([name, { types }]) =>
      // Only the Next.js plugin's own code imports the entry points below its name.
      types && !name.startsWith("./next/")
        ? [{ name: path.posix.join("confold", name), file: path.join(ROOT, types) }]
        : [],
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.NodeNext, types: [], noLib: true },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const reached = new Set<ts.Node>();

  const reach = (symbol: ts.Symbol | undefined) => {
    const target =
      symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      const isOwn = !path
        .relative(path.join(ROOT, "dist"), node.getSourceFile().fileName)
        .startsWith("..");
      if (!isOwn || ts.isSourceFile(node) || !ts.isSourceFile(node.parent) || reached.has(node))
        continue;
      reached.add(node);
      visit(node);
    }
  };
  const visit = (node: ts.Node) => {
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    node.forEachChild(visit);
  };

  const lists = entries.flatMap(({ name, file }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.Node) as ts.Symbol;
    const symbols = checker.getExportsOfModule(module);
    symbols.forEach(reach);
    return growing(`- \`${name}\`: `, symbols.map((symbol) => symbol.name).sort(), ", ");
  });
  const declarations = [...reached].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ""),
  );
  return [
    "## Exports",
    lists.join("\n"),
    "## Declarations",
    fenced("ts", declarations.sort().map(growingUnion)),
  ];
}

test("the public surface is as the report has it", async () => {
  const generated = fs.readFileSync(path.join(ROOT, "example-config/config.gen.ts"), "utf8");
  const exported = [...(generated.match(/(?<=^export )\w+ \w+/gm) ?? [])];
  const commands = COMMANDS.flatMap(({ usage, options = [] }) => [
    usage,
    ...options.map(({ flags, choices }) => `  ${flags} ${choices?.join("|") ?? ""}`.trimEnd()),
  ]);
  const report = [
    HEAD,
    ...exportsReport(),
    "## Exports of the example's generated file",
    fenced(
      "text",
      exported.sort((a, b) => REPORTED.indexOf(a) - REPORTED.indexOf(b)),
    ),
    "## Commands",
    fenced("text", commands),
    "## Tags, formats and default settings",
    fenced("text", [
      ...[false, true].map((isLater) =>
        Object.entries(TAGS)
          .flatMap(([name, { wasProse }]) => (!!wasProse === isLater ? name : []))
          .join(" "),
      ),
      TEXT_FORMATS.join(" "),
      JSON.stringify(DEFAULT_SETTINGS),
    ]),
  ];
  await expect(`${report.join("\n\n")}\n`).toMatchFileSnapshot("../api-report.md");
});
