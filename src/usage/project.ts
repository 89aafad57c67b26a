import { existsSync, statSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { getCompilerOptionsFromTsConfig, Project, ts } from "ts-morph";
import { appRoot } from "../../generator/discover/upwards.js";
import { MARKER } from "../../generator/emit/output-file.js";
import { emit } from "../../generator/emit/typescript/emit.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { configError } from "../../runtime/core/internal.js";

export interface AppOptions {
  /** The app's folder, or its tsconfig. */
  project?: string | undefined;
  /** The generated file, if it is not where the settings say. */
  out?: string | undefined;
}

export interface CodePlace {
  /** Absolute. */
  file: string;
  line: number;
  column: number;
}

/** Hidden folders that tools fill. Others, such as `.storybook`, hold the user's code. */
const TOOL_FOLDERS = `
  git hg svn jj worktrees yarn pnpm-store npm venv cache tmp temp build turbo nx parcel-cache vite swc
  next open-next nuxt output nitro svelte-kit astro angular docusaurus expo react-router vinxi
  vercel netlify wrangler serverless sst aws-sam terraform nyc_output vscode-test`;

const NOT_SOURCE = [
  "**/node_modules/**",
  "**/dist/**",
  "{build,out,coverage}/**",
  `**/.{${TOOL_FOLDERS.trim().split(/\s+/).join(",")}}/**`,
  "**/.*/{cache,worktrees}/**",
  "**/.pnp.*",
];

const WITHOUT_TSCONFIG: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  allowImportingTsExtensions: true,
};

function refuse(message: string, hint: string): never {
  throw configError("unreadable-file", message, { hint });
}

export function isGenerated({ text }: ts.SourceFile): boolean {
  return text.startsWith(`// ${MARKER}`);
}

function placeAt(source: ts.SourceFile, offset: number): CodePlace {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { file: path.resolve(source.fileName), line: line + 1, column: character + 1 };
}

export function placeOfCode(node: ts.Node): CodePlace {
  return placeAt(node.getSourceFile(), node.getStart());
}

function createProject(root: string, tsconfig: string | undefined): Project {
  let own = WITHOUT_TSCONFIG;
  try {
    if (tsconfig) own = getCompilerOptionsFromTsConfig(tsconfig).options;
  } catch {
    refuse(`${tsconfig ?? ""} cannot be read.`, "Correct it, or name another with --project.");
  }
  const project = new Project({
    ...(tsconfig && { tsConfigFilePath: tsconfig }),
    compilerOptions: { ...own, allowJs: true, checkJs: true, skipLibCheck: true, noCheck: false },
  });
  // Tests and scripts read keys too, and a tsconfig often leaves them out.
  const built = own.outDir ? path.relative(root, own.outDir).replaceAll(path.sep, "/") : "";
  const ignore = [...NOT_SOURCE, ...(built ? [`${fastGlob.escapePath(built)}/**`] : [])];
  for (const file of filesIn(root, "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", ignore))
    project.addSourceFileAtPath(file);
  return project;
}

export function filesIn(root: string, glob: string, ignore = NOT_SOURCE): string[] {
  const options = { absolute: true, dot: true, suppressErrors: true, followSymbolicLinks: false };
  return fastGlob.sync(glob, { cwd: root, ignore, ...options }).sort();
}

/** The app's code in memory, beside a generated file that is made afresh from the model. */
export class App {
  readonly root: string;
  /** The generated file. Absolute. */
  readonly out: string;
  private readonly project: Project;
  private typesFile = "";

  private constructor(model: RedactedModel, { project, out }: AppOptions) {
    const given = path.resolve(project ?? appRoot(model.dir));
    const found = statSync(given, { throwIfNoEntry: false });
    if (!found) refuse(`There is no ${given}.`, "Give --project the app's folder or its tsconfig.");
    this.root = found.isDirectory() ? given : path.dirname(given);
    this.out = model.outputPath(out);
    const usual = ["tsconfig.json", "jsconfig.json"].map((name) => path.join(given, name));
    this.project = createProject(this.root, found.isDirectory() ? usual.find(existsSync) : given);
  }

  static async open(model: RedactedModel, options: AppOptions): Promise<App> {
    const app = new App(model, options);
    await app.regenerate(model);
    return app;
  }

  get checker(): ts.TypeChecker {
    return this.program.getTypeChecker();
  }

  get program(): ts.Program {
    return this.project.getProgram().compilerObject;
  }

  /** The file that declares `Config`, `Keys` and `Paths`. */
  get generated(): ts.SourceFile {
    return this.project.getSourceFileOrThrow(this.typesFile).compilerNode;
  }

  /** The user's own files. */
  get sources(): ts.SourceFile[] {
    return this.program
      .getSourceFiles()
      .filter((source) => !isGenerated(source))
      .filter(({ fileName }) => !/\/node_modules\/|\.json$/.test(fileName))
      .filter(
        (source) =>
          !source.isDeclarationFile ||
          source.fileName.startsWith(this.root.replaceAll(path.sep, "/")),
      )
      .sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
  }

  async regenerate(model: RedactedModel): Promise<void> {
    const environments = model.environments.map(({ name }) => name);
    const outputs = await emit(model, this.out, { environments });
    this.typesFile = outputs[0]?.file ?? this.out;
    for (const { file, text } of outputs) this.replace(file, text);
  }

  replace(file: string, text: string): void {
    this.project.createSourceFile(file, text, { overwrite: true });
  }

  /** The compiler's errors in the user's files. Their messages may quote values, so only codes are kept. */
  errors(): (CodePlace & { code: number })[] {
    const { program } = this;
    return this.sources.flatMap((source) =>
      [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        ({ start = 0, code }) => ({ ...placeAt(source, start), code }),
      ),
    );
  }
}
