// For apps, and for those who write a source.
export type {
  Draft,
  Explanation,
  Key,
  LoadedConfig,
  LoadOptions,
  LoadReport,
  Mutable,
  Origin,
  Overrides,
  SecretStore,
  StandardSchema,
  SubTypes,
  TableKey,
  TextLoadOptions,
} from "./api.js";
export type { Path } from "./data/path.js";
export type { Definition, Types } from "./definition.js";
export { ConfigError, type Issue, type IssueCode } from "./issue.js";
export type { Shape } from "./shape.js";
export type { Layer, Source, SourceContext, SourceResult } from "./source.js";
export { diff, type Difference } from "./view/diff.js";

// For generated files. Every name here must keep working for the files of every earlier release.
export { createAliases } from "./features/aliases.js";
export * from "./features/text-formats.js";
export { listMerging } from "./features/list-merging.js";
export { placeholders } from "./features/placeholders.js";
export { reuseMerging } from "./features/reuse/reference.js";
export { reusePlaceholders } from "./features/reuse/resolve.js";
export * from "./features/rules.js";
export { load, loadAsync } from "./embedded/any-format.js";
export { createKeys } from "./embedded/format-1.js";
export { createKeysV2 } from "./embedded/format-2/read.js";
export { loadAsyncV2, loadV2 } from "./embedded/format-2/load.js";
