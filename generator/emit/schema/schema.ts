import { isRequiredRule, rulesIn } from "../../../runtime/core/internal.js";
import type { Rule, Shape, TypeName } from "../../../runtime/core/internal.js";
import { IMPORTS, UNSET } from "../../../runtime/layers/document.js";
import { isConcrete } from "../../keys/key.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import { isJsonScalar } from "../../tags/rule-parts.js";
import type { JsonSchema } from "../../tags/spec.js";
import { rulesBesideType } from "../describe.js";
import { MARKER } from "../output-file.js";
import { loadedForms, withRules, writtenForms } from "./scalars.js";

export interface SchemaOptions {
  /** Describes a whole loaded config, not one file. */
  resolved?: boolean | undefined;
  /** Adds the rules that hold in this environment alone. */
  environment?: string | undefined;
}

const PLACEHOLDER: JsonSchema = { type: "string", pattern: "\\$\\{.+\\}" };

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

  table(
    { fields = new Map<string, RedactedKey>() }: RedactedKey,
    more: JsonSchema = {},
  ): JsonSchema {
    const { resolved, environment } = this.options;
    const isRequired = ({ shape, absentIn, presentIn }: RedactedKey): boolean =>
      !shape.optional ||
      (shape.optional === "inferred" &&
        environment !== undefined &&
        presentIn.has(environment) &&
        !absentIn.has(environment));
    const required = [...fields].flatMap(([name, key]) => (isRequired(key) ? name : []));
    const properties = [...fields].map(([name, key]) => [name, this.key(key, false)] as const);
    return {
      type: "object",
      properties: { ...more, ...Object.fromEntries(properties) },
      ...(resolved && required.length > 0 && { required }),
      additionalProperties: false,
    };
  }

  private key(key: RedactedKey, isDeclaredAbove: boolean): JsonSchema {
    const { environment = "" } = this.options;
    const isDeclared = isDeclaredAbove || key.hasTypeTag;
    const { shape } = key;
    const rules = rulesIn(shape, environment);
    const forms = [
      ...shape.types.flatMap((type) => this.forms(key, type, rules, isDeclared)),
      ...this.standIns(shape, rules),
    ];
    return { ...this.annotations(key), ...(forms.length > 1 ? { anyOf: forms } : forms[0]) };
  }

  /** What may hold the place of a value, and so skips the rules. */
  private standIns(
    { types, secret, optional, rules: all = [] }: Shape,
    rules: Rule[],
  ): JsonSchema[] {
    const suppliedAtDeploy = secret ?? all.some(isRequiredRule);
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

  private forms(
    key: RedactedKey,
    type: TypeName,
    rules: Rule[],
    isDeclared: boolean,
  ): JsonSchema[] {
    const { resolved } = this.options;
    if (type === "unknown") return [{}];
    if (type === "table") return [this.table(key)];
    if (type !== "list" && type !== "map")
      return [
        ...loadedForms(type, rules),
        ...(resolved ? [] : writtenForms(type, rules, isDeclared)),
      ];
    // One file's share of a merged list or map says nothing of its size in the end.
    const isWhole = (key.shape.merge ?? (type === "list" ? "replace" : "deep")) === "replace";
    const sizes = resolved ? rules : rules.filter(({ name }) => isWhole && name !== "required");
    const inner = this.key((type === "list" ? key.item : key.entry) as RedactedKey, isDeclared);
    return [
      type === "list"
        ? withRules({ type: "array", items: inner }, sizes, "array")
        : withRules({ type: "object", additionalProperties: inner }, sizes, "object"),
      ...(isDeclared && !resolved ? [{ type: "string" }] : []),
    ];
  }

  private annotations(key: RedactedKey): JsonSchema {
    const { docs, deprecated } = key.shape;
    const rules = rulesBesideType(key);
    const description = [
      deprecated && `Deprecated. ${deprecated.text}`.trim(),
      docs,
      rules.length && `Rules: ${rules.join("; ")}.`,
    ]
      .filter(Boolean)
      .join("\n\n");
    const { examples } = key;
    const common =
      isConcrete(key.scope) && !key.fields ? this.model.commonValue(key.scope) : undefined;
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
  const section = { anyOf: [builder.table(model.root, unset), { type: "null" }] };
  return { ...head, type: "object", properties: imports, additionalProperties: section };
}
