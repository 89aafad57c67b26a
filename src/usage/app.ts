import { existsSync, statSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { getCompilerOptionsFromTsConfig, Project, ts } from "ts-morph";
import { filesFor, MARKER, type OutputPlan } from "../../generator/emit/output-file.js";
import { forwardSlashes } from "../../generator/emit/path-text.js";
import { emit } from "../../generator/emit/typescript/emit.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { planAsGenerated } from "../../generator/output/plan.js";
import { configError } from "../../runtime/core/internal.js";
import { appRoot } from "../../runtime/disk/upwards.js";

// Loads the user's app into the TypeScript compiler, in memory. Nothing here writes to disk.

export interface AppOptions {
  /** The app's folder, or its tsconfig. */
  project?: string | undefined;
  /** The generated file, if it is not where the settings say. */
  out?: string | undefined;
}

/** A place in a file. Lines and columns count from 1. */
export interface CodePlace {
  /** An absolute path. */
  file: string;
  line: number;
  column: number;
}

/** Hidden folders that tools fill. Others, such as `.storybook`, hold the user's code. */
const TOOL_FOLDERS = `
  git hg svn jj worktrees yarn pnpm-store npm venv cache tmp temp build turbo nx parcel-cache vite swc
  next open-next nuxt output nitro svelte-kit astro angular docusaurus expo react-router vinxi
  vercel netlify wrangler serverless sst aws-sam terraform nyc_output vscode-test`;

/** Dependencies, build outputs and caches, which are not searched for the app's code. */
const NOT_SOURCE = [
  "**/node_modules/**",
  "**/dist/**",
  "{build,out,coverage}/**",
  `**/.{${TOOL_FOLDERS.trim().split(/\s+/).join(",")}}/**`,
  "**/.*/{cache,worktrees}/**",
  "**/.pnp.*",
];

/** The compiler options for an app with no tsconfig. They accept most ways to write an import. */
const DEFAULT_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  allowImportingTsExtensions: true,
};

/** Whether confold wrote a file, for this config folder or for another. */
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

function readCompilerOptions(tsconfig: string): ts.CompilerOptions {
  try {
    return getCompilerOptionsFromTsConfig(tsconfig).options;
  } catch {
    const hint = "Correct it, or name another with --project.";
    throw configError("unreadable-file", `${tsconfig} cannot be read.`, { hint });
  }
}

function createProject(root: string, tsconfig: string | undefined): Project {
  const options = tsconfig ? readCompilerOptions(tsconfig) : DEFAULT_OPTIONS;
  // JavaScript is always checked, so that a rename can tell whether it breaks any.
  const forced = { allowJs: true, checkJs: true, skipLibCheck: true, noCheck: false };
  const compilerOptions = { ...options, ...forced };
  const project = new Project({ ...(tsconfig && { tsConfigFilePath: tsconfig }), compilerOptions });
  // All the other code is added too: tests and scripts read keys, and a tsconfig often omits them.
  const outDir = options.outDir && forwardSlashes(path.relative(root, options.outDir));
  const ignore = outDir ? [...NOT_SOURCE, `${fastGlob.escapePath(outDir)}/**`] : NOT_SOURCE;
  for (const file of filesIn(root, "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", ignore))
    project.addSourceFileAtPath(file);
  return project;
}

/** The app's files that match a glob, as sorted absolute paths. */
export function filesIn(root: string, glob: string, ignore = NOT_SOURCE): string[] {
  const options = { absolute: true, dot: true, suppressErrors: true, followSymbolicLinks: false };
  return fastGlob.sync(glob, { cwd: root, ignore, ...options }).sort();
}

/**
 * The app's code, with outputs that are made afresh from the model. So those on disk may
 * be stale or missing, and a rename can try out its edits before it writes any.
 */
export class App {
  /** The app's folder. */
  readonly root: string;
  readonly outputs: OutputPlan[];
  private readonly project: Project;

  private constructor(model: RedactedModel, { project, out }: AppOptions) {
    const given = path.resolve(project ?? appRoot(model.dir));
    const stats = statSync(given, { throwIfNoEntry: false });
    if (!stats) {
      const hint = "Give --project the app's folder or its tsconfig.";
      throw configError("unreadable-file", `There is no ${given}.`, { hint });
    }
    this.root = stats.isDirectory() ? given : path.dirname(given);
    this.outputs = planAsGenerated(model, out);
    const configs = ["tsconfig.json", "jsconfig.json"].map((name) => path.join(given, name));
    this.project = createProject(this.root, stats.isDirectory() ? configs.find(existsSync) : given);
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

  /** The file that declares each output's types: the output itself, or its declarations. */
  get generated(): ts.SourceFile[] {
    const files = this.outputs.map(({ file }) => filesFor(file)[0]?.file ?? file);
    return files.map((file) => this.project.getSourceFileOrThrow(file).compilerNode);
  }

  /** The user's own files, sorted by name. A `.d.ts` file counts only within the app's folder. */
  get sources(): ts.SourceFile[] {
    const root = forwardSlashes(this.root);
    return this.program
      .getSourceFiles()
      .filter((source) => !isGenerated(source))
      .filter(({ fileName }) => !fileName.includes("/node_modules/") && !fileName.endsWith(".json"))
      .filter(({ fileName, isDeclarationFile }) => !isDeclarationFile || fileName.startsWith(root))
      .sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
  }

  /** Replaces the outputs, in memory. Each gets every key, so that all have the same interfaces. */
  async regenerate(model: RedactedModel): Promise<void> {
    const environments = model.environments.map(({ name }) => name);
    for (const plan of this.outputs)
      for (const { file, text } of await emit(model, plan, environments)) this.replace(file, text);
  }

  /** Replaces a file's text, in memory. */
  replace(file: string, text: string): void {
    this.project.createSourceFile(file, text, { overwrite: true });
  }

  /** The compiler's errors in the user's files: only the codes, as a message may quote a secret. */
  errors(): (CodePlace & { code: number })[] {
    const { program } = this;
    return this.sources.flatMap((source) =>
      [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        ({ start = 0, code }) => ({ ...placeAt(source, start), code }),
      ),
    );
  }
}
