// Emits JSON Schema, for `confold schema`. By default it describes one config file, which may set
// any subset of the keys, and may hold placeholders and text that is yet to be converted.

import { isRequiredRule, MASK, rulesIn } from "../../../runtime/core/internal.js";
import type { Rule, Shape, TypeName } from "../../../runtime/core/internal.js";
import { IMPORTS, UNSET } from "../../../runtime/layers/document.js";
import { isConcrete, keyAt } from "../../keys/key.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { isJsonScalar } from "../../tags/json-schema.js";
import type { JsonSchema } from "../../tags/spec.js";
import { rulesBesideType } from "../describe.js";
import { MARKER } from "../output-file.js";
import { formattedDates, loadedForms, withRules, writtenForms } from "./scalars.js";

export interface SchemaOptions {
  /** Describes a whole loaded config, not one file. */
  resolved?: boolean | undefined;
  /** Adds the rules that hold in this environment alone. */
  environment?: string | undefined;
}

/** Text with a `${…}`, which a file may write for a key of any type. */
const PLACEHOLDER: JsonSchema = { type: "string", pattern: "\\$\\{.+\\}" };

/** The schema of `pp_imports` or `pp_unset`: one text, or a list of them. */
function directive(description: string): JsonSchema {
  return { description, anyOf: [{ type: "array", items: { type: "string" } }, { type: "string" }] };
}

const IMPORTS_SCHEMA = directive("Files to inherit from, relative to this one, lowest first.");
const UNSET_SCHEMA = directive("Paths of inherited keys to remove.");

class SchemaBuilder {
  private readonly model: RedactedModel;
  private readonly options: SchemaOptions;

  constructor(model: RedactedModel, options: SchemaOptions) {
    this.model = model;
    this.options = options;
  }

  /** The schema of a table. `directives` are further properties, for the top of a file. */
  table(table: RedactedKey, directives: JsonSchema = {}): JsonSchema {
    const fields = [...(table.fields ?? [])];
    const required = fields.filter(([, key]) => this.isAlwaysSet(key)).map(([name]) => name);
    const properties = fields.map(([name, key]) => [name, this.key(key, false)] as const);
    return {
      type: "object",
      properties: { ...directives, ...Object.fromEntries(properties) },
      ...(this.options.resolved && required.length > 0 && { required }),
      additionalProperties: false,
    };
  }

  private hasDeclaredType({ hasTypeTag, copyOf }: RedactedKey): boolean {
    const originals = copyOf.flatMap((scope) => keyAt(this.model.root, scope) ?? []);
    return hasTypeTag || originals.some((original) => this.hasDeclaredType(original));
  }

  /** Whether a loaded config is sure to have the key: in the chosen environment, or else in all. */
  private isAlwaysSet({ shape, presentIn, absentIn }: RedactedKey): boolean {
    const { environment } = this.options;
    if (shape.optional !== "inferred" || environment === undefined) return !shape.optional;
    return presentIn.has(environment) && !absentIn.has(environment);
  }

  /**
   * The schema of a key. `isDeclaredAbove` says that the list or map that holds it has a `@type`.
   */
  private key(key: RedactedKey, isDeclaredAbove: boolean): JsonSchema {
    const { environment = "" } = this.options;
    const isDeclared = isDeclaredAbove || this.hasDeclaredType(key);
    const { shape } = key;
    const forms = shape.types.flatMap((type) => this.forms(key, type, isDeclared));
    forms.push(...this.unsetForms(shape, rulesIn(shape, environment)));
    return { ...this.annotations(key), ...(forms.length > 1 ? { anyOf: forms } : forms[0]) };
  }

  /**
   * The forms of a value that is filled in at deploy, or left out. The rules do not apply to them.
   */
  private unsetForms(shape: Shape, rules: Rule[]): JsonSchema[] {
    const { types, secret, optional } = shape;
    const suppliedAtDeploy = secret || shape.rules?.some(isRequiredRule);
    const isText = types.includes("string");
    if (this.options.resolved) {
      const isRequired = rules.some(({ name }) => name === "required");
      return suppliedAtDeploy && isText && !isRequired ? [{ const: "" }] : [];
    }
    const isOptional = optional === "declared";
    return [
      ...(this.model.settings.interpolate ? [PLACEHOLDER] : []),
      ...(suppliedAtDeploy || (isOptional && !isText) ? [{ enum: ["", null] }] : []),
      ...(isOptional ? [{ type: "null" }] : []),
    ];
  }

  /** The forms that a value of one of the key's types may have. */
  private forms(key: RedactedKey, type: TypeName, isDeclared: boolean): JsonSchema[] {
    const { resolved, environment = "" } = this.options;
    const rules = rulesIn(key.shape, environment);
    if (type === "unknown") return [{}];
    if (type === "table") return [this.table(key)];
    if (type !== "list" && type !== "map") {
      const loaded = loadedForms(type, rules);
      if (resolved) return loaded;
      const inFormat =
        type === "date" && key.shape.dateFormat ? formattedDates(key.shape.dateFormat) : [];
      return [...loaded, ...inFormat, ...writtenForms(type, rules, isDeclared)];
    }
    // One file's share of a merged list or map says nothing of its size in the end.
    const isReplaced = (key.shape.merge ?? (type === "list" ? "replace" : "deep")) === "replace";
    const sizes = resolved ? rules : rules.filter(({ name }) => isReplaced && name !== "required");
    const element = this.key((type === "list" ? key.item : key.entry) as RedactedKey, isDeclared);
    const container =
      type === "list"
        ? withRules({ type: "array", items: element }, sizes, "array")
        : withRules({ type: "object", additionalProperties: element }, sizes, "object");
    // With `@type`, a file may also give it as text: `a,b,c`.
    return isDeclared && !resolved ? [container, { type: "string" }] : [container];
  }

  /** What an editor shows of a key: its docs, rules, default and examples. */
  private annotations(key: RedactedKey): JsonSchema {
    const { scope, fields, examples } = key;
    const { docs, deprecated } = key.shape;
    const rules = rulesBesideType(key).join("; ");
    const notice = deprecated && `Deprecated. ${deprecated.text}`.trim();
    const description = [notice, docs, rules && `Rules: ${rules}.`].filter(Boolean).join("\n\n");
    const ofTemplate = key.defaultValue === MASK ? undefined : key.defaultValue;
    const common = isConcrete(scope) && !fields ? this.model.commonValue(scope) : ofTemplate;
    return {
      ...(description && { description }),
      ...(deprecated && { deprecated: true }),
      ...(isJsonScalar(common) && { default: common }),
      ...(examples.length > 0 && { examples }),
    };
  }
}

/** JSON Schema in draft 7, which the stock editor extensions all read. */
export function toSchema(model: RedactedModel, options: SchemaOptions = {}): JsonSchema {
  const builder = new SchemaBuilder(model, options);
  const head = {
    $schema: "http://json-schema.org/draft-07/schema#",
    $comment: `${MARKER}. Do not edit: change the config files, and run confold schema.`,
  };
  if (options.resolved) return { ...head, ...builder.table(model.root) };
  const unset = { [UNSET]: UNSET_SCHEMA };
  const imports = { [IMPORTS]: IMPORTS_SCHEMA };
  if (model.settings.layout !== "sections")
    return { ...head, ...builder.table(model.root, { ...imports, ...unset }) };
  // In the sections layout, every top-level key is a section, which may be left empty.
  const section = { anyOf: [builder.table(model.root, unset), { type: "null" }] };
  return { ...head, type: "object", properties: imports, additionalProperties: section };
}
