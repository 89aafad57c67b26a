import { getCompilerOptionsFromTsConfig, ts } from "ts-morph";
import { configError } from "../../runtime/core/internal.js";

/** The compiler options for an app with no tsconfig. They accept most ways to write an import. */
const DEFAULT_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  allowImportingTsExtensions: true,
};

/** The options in a tsconfig and those that it extends. `hint` is for one that cannot be read. */
export function readCompilerOptions(
  tsconfig: string | undefined,
  hint = "Correct it, or name another with --project.",
): ts.CompilerOptions {
  try {
    return tsconfig ? getCompilerOptionsFromTsConfig(tsconfig).options : DEFAULT_OPTIONS;
  } catch {
    throw configError("unreadable-file", `${tsconfig ?? ""} cannot be read.`, { hint });
  }
}
