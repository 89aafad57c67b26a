// The only door to the core for the rest of confold. Apps use index.ts, and never see these names.
// The build joins all that is behind it into one module, which loads faster than its many files.

export type {
  Explanation,
  Key,
  LoadedConfig,
  LoadOptions,
  LoadReport,
  Mutable,
  Origin,
} from "./api.js";
export {
  extendPath,
  fixedPart,
  formatPath,
  isKeyWithin,
  leaves,
  matches,
  nest,
  parsePath,
  setAt,
  startsWith,
  valueAt,
  walk,
} from "./data/path.js";
export type { Path, PathPattern } from "./data/path.js";
export { bigintAsText, SCALARS, showScalar, type ScalarType } from "./data/scalars.js";
export {
  hasSecretDefault,
  holdsPassword,
  isCertainSecretName,
  looksLikeSecretName,
  MASK,
  maskText,
  mayBeSecret,
  passwordsIn,
  safeProse,
  type NameRule,
} from "./data/secret-text.js";
export { closest, isWithin, upperCase, upperSnakeCase } from "./data/spelling.js";
export {
  addToGroup,
  children,
  copy,
  equal,
  holdsTemplate,
  isContainer,
  isDate,
  isEmpty,
  isList,
  isTable,
  isTemplate,
  lazyTable,
  mapChildren,
  own,
  put,
  putLazily,
  tagOf,
  template,
  type Table,
} from "./data/table.js";
export {
  FORMAT,
  type Aliases,
  type Change,
  type Definition,
  type EnvironmentDefinition,
  type LayerText,
  type LayoutHooks,
  type NamedVariable,
  type RuleCheck,
  type Types,
} from "./definition.js";
export { contentsOf, load, loadAsync, shapeOf } from "./embedded/any-format.js";
export { valuesFor, withChanges } from "./embedded/changes.js";
export type { Contents, Reader } from "./embedded/contents.js";
export { encode } from "./embedded/format-2/encode.js";
export { createKeysV2, readFormat2 } from "./embedded/format-2/read.js";
export { decode, impliedType, NO_VALUE, OVERRIDDEN } from "./embedded/format-2/text.js";
export { createAliases, describeAlias, type Alias, type Scope } from "./features/aliases.js";
export { listMerging } from "./features/list-merging.js";
export { parseTemplate, placeholdersOf, printTemplate } from "./features/placeholder-syntax.js";
export type { Part, Placeholder } from "./features/placeholder-syntax.js";
export { isUnfilled, placeholders } from "./features/placeholders.js";
export { defaultsIn } from "./features/reuse/item-defaults.js";
export { inputsOf, isOptionalPart } from "./features/reuse/optional-parts.js";
export {
  laterChanges,
  reuseMerging,
  targetOf,
  withLaterChanges,
} from "./features/reuse/reference.js";
export { leftOutOf, reusePlaceholders, walkTemplates } from "./features/reuse/resolve.js";
export * from "./features/rules.js";
export { AGE_PREFIX, describeSecret } from "./features/secret-stores.js";
export * from "./features/text-formats.js";
export {
  ConfigError,
  configError,
  describeIssue,
  describePlace,
  didYouMean,
  error,
  isError,
  isFatal,
  isSuppliedAtDeploy,
  LATER_BUILD_WARNINGS,
  messageOf,
  printable,
  raise,
  throwErrors,
  warning,
} from "./issue.js";
export type { Issue, IssueCode, IssueDetails, Place, Strictness } from "./issue.js";
export { haveSameLetters, haveSameWords, keyInDocument, keysNamed } from "./key-names.js";
export { MAX_BYTES, MAX_DEPTH, MAX_VALUES } from "./limits.js";
export { check, supplyingVariable, taggedVariable } from "./load/check.js";
export { asIsoDate, convert, readScalar } from "./load/convert.js";
export { containerFromText, looksLikeJson } from "./load/from-text.js";
export { applyLayer, convertLayer, placeIn, stackLayer } from "./load/layers.js";
export { gather, open } from "./load/load.js";
export { merge, unsetAt } from "./load/merge.js";
export { explain, placeOf } from "./load/origins.js";
export {
  isSecret,
  isSecretValue,
  mask,
  scrub,
  secretsByShape,
  secretTexts,
} from "./load/secrets.js";
export type { Secrets } from "./load/secrets.js";
export { selectEnvironment } from "./load/select.js";
export { issuesOf } from "./load/sources.js";
export { emptyLoad, startLoad } from "./load/start.js";
export type { ConvertedLayer, Load } from "./load/state.js";
export { variableName, walkNames } from "./load/variable-names.js";
export { applyVariables, embedsVariable } from "./load/variables.js";
export {
  childShape,
  isCelRule,
  isRequiredRule,
  mergeField,
  rulesIn,
  shapeAt,
  takesItemChanges,
} from "./shape.js";
export type { DateFormat, FieldDefault, Rule, Shape, TypeName } from "./shape.js";
export type {
  Layer,
  Source,
  SourceContext,
  SourceResult,
  StopWatching,
  Variables,
} from "./source.js";
export { isPromise, once, runAsync, runEagerly, runSync, wait, type Steps } from "./steps.js";
export { diff, type Comparable, type Difference } from "./view/diff.js";
