// The entry point of `import … from "confold"`: the generator, for build scripts.

export { ConfigError, type Issue, type IssueCode } from "../runtime/core/internal.js";
export type { Format } from "../runtime/formats/parse.js";
export { check, type CheckOptions, type CheckResult } from "./check.js";
export { generate, type GenerateOptions, type GenerateResult } from "./generate.js";
