import type { TypeName } from "../../runtime/core/internal.js";
import { attach, childKeys, emptyKey, hasTag, tagsNamed, type Key } from "../keys/key.js";
import type { DeclaredType } from "../tags/type-expression.js";
import type { Inference } from "./context.js";
import { typesFromValues } from "./evidence.js";
import { addRule, applyRuleTags } from "./rules.js";
import { applyShapeTags, declaredType } from "./shape-tags.js";
import { warnOfSpellings, warnOfUntypedBound } from "./spelling-warnings.js";

/** What a key takes over from the one above it. */
interface Above {
  secret?: boolean;
  /** A secret list or map above is supplied whole. */
  suppliedWhole?: boolean;
  optional?: boolean;
  type?: DeclaredType | undefined;
}

/** One secret among plain items cannot be told from the rest, so it makes the whole list one. */
function isTaggedSecret(key: Key): boolean {
  const inner = key.item ?? key.entry;
  return hasTag(key, "secret") || (!!inner && !inner.fields && isTaggedSecret(inner));
}

/** Adds the rule that a secret must be supplied, and says where the key is required. */
function requiredEnvironments(key: Key, above: Above, context: Inference): Set<string> {
  const required = tagsNamed(key, "required").flatMap((tag) =>
    context.environmentsOf(tag.on.layer),
  );
  const first = key.occurrences[0];
  const isExcused = above.optional || hasTag(key, "optional") || hasTag(key, "requiredIf");
  if (key.shape.secret && !key.fields && !isExcused && first) {
    const deployed = context.chains
      .filter(({ local, name }) => !local && key.presentIn.has(name))
      .map(({ name }) => name);
    const isInSomeItems = key.scope.includes(null) && key.absentIn.size > 0;
    const at = `${first.layer.file}:${first.node.line}`;
    addRule(
      key,
      { name: "required", at, ...(isInSomeItems && { ifPresent: true }) },
      deployed,
      context,
    );
    if (!isInSomeItems) required.push(...deployed);
  }
  return new Set(required);
}

function ownTypes(key: Key, declared: DeclaredType | undefined, context: Inference): TypeName[] {
  if (declared) return hasTag(key, "map") ? ["map"] : declared.types;
  const suppliedAtDeploy =
    !!key.shape.secret || hasTag(key, "required") || hasTag(key, "requiredIf");
  const types = typesFromValues(key, context, suppliedAtDeploy);
  if (hasTag(key, "map") && (!types.length || types.join() === "string")) return ["map"];
  // A variable in JSON, with no file to go by.
  if (types[0] === "unknown") return ["list", "map"];
  return types.length ? types : ["string"];
}

/** Makes the keys below agree with the types: `@type` may add items, or rule them out. */
function fitChildren(key: Key): void {
  for (const [type, role] of [
    ["list", "item"],
    ["map", "entry"],
  ] as const) {
    if (key.shape.types.includes(type)) {
      if (!key[role]) attach(key, role, emptyKey([...key.scope, null]));
    } else {
      delete key[role];
      delete key.shape[role];
    }
  }
  if (!key.shape.types.includes("table")) {
    delete key.fields;
    delete key.shape.fields;
  }
}

/** `port: "" # @type int @requiredIf …` has no value at all until the condition asks for one. */
function awaitsTypedValue(key: Key): boolean {
  const hasBlank = key.occurrences.some(({ node }) => node.kind === "scalar" && node.value === "");
  return hasBlank && hasTag(key, "requiredIf") && !key.shape.types.includes("string");
}

function noteKnownEntries({ entry, shape }: Key, context: Inference): void {
  const partial = entry?.occurrences.filter(
    ({ layer }) => shape.secret ?? context.environmentsOf(layer).length < context.chains.length,
  );
  if (partial?.length)
    shape.knownEntries = [...new Set(partial.map(({ path }) => path.at(-1) as string))];
}

function inferKey(key: Key, above: Above, context: Inference): void {
  const { shape } = key;
  const declared = declaredType(key, context.issues) ?? above.type;
  if (above.secret || isTaggedSecret(key)) shape.secret = true;
  const required = requiredEnvironments(key, above, context);

  shape.types = [...ownTypes(key, declared, context)];
  const holdsNull = key.occurrences.some(
    ({ node, layer }) =>
      node.kind === "scalar" &&
      node.value === null &&
      context.environmentsOf(layer).some((name) => !required.has(name)),
  );
  if (holdsNull && !shape.types.includes("null")) shape.types.push("null");
  fitChildren(key);

  const isField = typeof key.scope.at(-1) === "string";
  const isExcusedSecret =
    shape.secret && !key.fields && (above.optional || hasTag(key, "requiredIf"));
  if (isField && (hasTag(key, "optional") || (isExcusedSecret && !above.suppliedWhole)))
    shape.optional = "declared";
  else if (awaitsTypedValue(key) || [...key.absentIn].some((name) => !required.has(name)))
    shape.optional = "inferred";

  for (const child of childKeys(key)) {
    const type = child === key.item ? declared?.item : child === key.entry ? declared : undefined;
    // Nothing says what a map with no entries holds.
    if (
      key.entry &&
      !child.occurrences.length &&
      !type &&
      (child === key.entry || !key.item?.occurrences.length)
    ) {
      child.shape.types = ["unknown"];
      continue;
    }
    const secret = !!shape.secret;
    const optional = secret && (!!above.optional || hasTag(key, "optional"));
    inferKey(
      child,
      { secret, optional, type, suppliedWhole: !!above.suppliedWhole || (secret && !key.fields) },
      context,
    );
  }
  noteKnownEntries(key, context);
  applyShapeTags(key, context.issues);
  applyRuleTags(key, context);
  if (!declared && !hasTag(key, "enum")) warnOfSpellings(key, context.issues);
  if (!declared) warnOfUntypedBound(key, context.issues);
}

/** Gives every key its types and rules, from all layers of all chains. */
export function infer(root: Key, context: Inference): void {
  inferKey(root, {}, context);
}
