import type { Rule, Shape, TypeName } from "../../../runtime/core/internal.js";
import { IMPORTS, UNSET } from "../../../runtime/layers/document.js";
import { hasTag, isConcrete, type Key } from "../../keys/key.js";
import type { Model } from "../../model/model.js";
import { RedactedModel } from "../../model/redacted.js";
import { MARKER } from "../output-file.js";
import { isJsonScalar, withRules, type Schema } from "./keywords.js";
import { loadedForms, writtenForms } from "./scalars.js";

export interface SchemaOptions {
  /** Describes a whole loaded config, not one file. */
  resolved?: boolean | undefined;
  /** Adds the rules that hold in this environment alone. */
  environment?: string | undefined;
}

const PLACEHOLDER: Schema = { type: "string", pattern: "\\$\\{.+\\}" };

function directive(description: string): Schema {
  return { description, anyOf: [{ type: "array", items: { type: "string" } }, { type: "string" }] };
}

const IMPORTS_SCHEMA = directive("Files to inherit from, relative to this one, lowest first.");
const UNSET_SCHEMA = directive("Paths of inherited keys to remove.");

class SchemaBuilder {
  private readonly facts: RedactedModel;
  private readonly options: SchemaOptions;

  constructor(model: Model, options: SchemaOptions) {
    this.facts = new RedactedModel(model);
    this.options = options;
  }

  table({ fields = new Map<string, Key>() }: Key, more: Schema = {}): Schema {
    const { resolved, environment } = this.options;
    const isRequired = ({ shape, absentIn, presentIn }: Key): boolean =>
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

  private key(key: Key, isDeclaredAbove: boolean): Schema {
    const { environment = "" } = this.options;
    const isDeclared = isDeclaredAbove || hasTag(key, "type");
    const shape = this.facts.shape(key);
    const rules =
      shape.rules?.filter((rule) => rule.environments?.includes(environment) ?? true) ?? [];
    const forms = [
      ...shape.types.flatMap((type) => this.forms(key, type, rules, isDeclared)),
      ...this.standIns(shape, rules),
    ];
    return { ...this.annotations(key), ...(forms.length > 1 ? { anyOf: forms } : forms[0]) };
  }

  /** What may hold the place of a value, and so skips the rules. */
  private standIns({ types, secret, optional, rules: all = [] }: Shape, rules: Rule[]): Schema[] {
    const suppliedAtDeploy = secret ?? all.some(({ name }) => name.startsWith("required"));
    const isText = types.includes("string");
    if (this.options.resolved) {
      const isRequired = rules.some(({ name }) => name === "required");
      return suppliedAtDeploy && isText && !isRequired ? [{ const: "" }] : [];
    }
    const isOptional = optional === "declared";
    return [
      ...(this.facts.model.settings.interpolate ? [PLACEHOLDER] : []),
      ...(suppliedAtDeploy || (isOptional && !isText) ? [{ enum: ["", null] }] : []),
      ...(isOptional ? [{ type: "null" }] : []),
    ];
  }

  private forms(key: Key, type: TypeName, rules: Rule[], isDeclared: boolean): Schema[] {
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
    const inner = this.key((type === "list" ? key.item : key.entry) as Key, isDeclared);
    return [
      type === "list"
        ? withRules({ type: "array", items: inner }, sizes, "array")
        : withRules({ type: "object", additionalProperties: inner }, sizes, "object"),
      ...(isDeclared && !resolved ? [{ type: "string" }] : []),
    ];
  }

  private annotations(key: Key): Schema {
    const { docs, deprecated } = key.shape;
    const rules = this.facts.rules(key);
    const description = [
      deprecated && `Deprecated. ${deprecated.text}`.trim(),
      docs,
      rules.length && `Rules: ${rules.join("; ")}.`,
    ]
      .filter(Boolean)
      .join("\n\n");
    const examples = this.facts.examples(key);
    const common =
      isConcrete(key.scope) && !key.fields ? this.facts.commonValue(key.scope) : undefined;
    return {
      ...(description && { description }),
      ...(deprecated && { deprecated: true }),
      ...(isJsonScalar(common) && { default: common }),
      ...(examples.length > 0 && { examples }),
    };
  }
}

/** JSON Schema in draft 7, which the stock editor extensions all read. */
export function toSchema(model: Model, options: SchemaOptions = {}): Schema {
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
