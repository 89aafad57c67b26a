// Gives a mapped variable's text its value: by its `__format`, and then by its key's type. That
// conversion is the one difference from node-config that is meant.
import {
  ConfigError,
  configError,
  convert,
  formatPath,
  isContainer,
  isEmpty,
  isError,
  isSecret,
  isTable,
  looksLikeJson,
  looksLikeSecretName,
  nest,
  SCALARS,
  secretsByShape,
  shapeAt,
  valueAt,
  warning,
} from "../core/internal.js";
import type { Issue, Layer, Path, Shape, SourceContext } from "../core/internal.js";
import type { TableNode } from "../formats/read/node.js";
import { fromPlain } from "../formats/read/plain.js";
import { toLayerAtLoad } from "../layers/file-layers.js";
import { formatFor } from "./file-order.js";
import { FORMAT_HINT, isKnownFormat, type MappedVariable } from "./mapping.js";
import { parseValue } from "./parse.js";
import { takesKindOf, widen } from "./shapes.js";

/** A shape as the argument of `@type`, which has no way to name a table. */
function typeText({ types, item }: Shape): string {
  const members = types.map((type) => {
    const inner = type === "list" && item && (typeText(item) || "string");
    if (!inner) return type;
    return inner.includes("|") ? `(${inner})[]` : `${inner}[]`;
  });
  return members.join(" | ");
}

/** How to make the key take a value that it has refused. */
function remedyFor(shape: Shape, value: unknown): string {
  const own: Shape = { types: [] };
  widen(own, value);
  const type = `${typeText(shape)} | ${typeText(own)}`;
  return /\b(table|map)\b/.test(type)
    ? "Correct the variable. To take any value, give the key a default of null."
    : `Correct the variable, or tag the key @type ${type}.`;
}

/** One variable that is set, on its way to a layer. */
class Variable {
  private readonly name: string;
  private readonly path: Path;
  private readonly text: string;
  private readonly context: SourceContext;
  private readonly place: { source: string; key: string };

  constructor(name: string, path: Path, text: string, context: SourceContext) {
    this.name = name;
    this.path = path;
    this.text = text;
    this.context = context;
    this.place = { source: `env:${name}`, key: formatPath(path) };
  }

  /** `takesAny` says that no file gives the key a value that tells its type. */
  toLayer(format: string | undefined, takesAny: () => boolean): Layer | undefined {
    const root = this.context.shape();
    const shape = shapeAt(root, this.path);
    const isJsonForContainer =
      !!(shape?.fields ?? shape?.item ?? shape?.entry) &&
      !shape.types.includes("string") &&
      looksLikeJson(this.text);
    const used = format ?? (isJsonForContainer ? "json" : undefined);
    const parsed = used === undefined ? this.text : this.parse(used);
    // node-config leaves the key as it is for a null.
    if (parsed === null) return undefined;

    // `number` and `boolean` name the type outright, and JSON or YAML brings its own.
    const namesType = used === "number" || used === "boolean";
    const staysAsItIs =
      !shape ||
      shape.types[0] === "unknown" ||
      (used !== undefined &&
        !shape.typed &&
        (namesType || takesKindOf(shape, parsed) || takesAny()));
    const values = staysAsItIs ? parsed : this.converted(parsed, shape);
    widen(root, nest(this.path, values));
    const secret = typeof values !== "boolean" && looksLikeSecretName(this.name);
    return { source: this.place.source, path: this.path, values, secret };
  }

  private refuse(problem: string, hint: string): ConfigError {
    return configError("invalid-type", `${this.name} ${problem}`, { ...this.place, hint });
  }

  private parse(format: string): unknown {
    const { name, text } = this;
    if (!isKnownFormat(format)) throw this.refuse("has a __format that is not known.", FORMAT_HINT);
    const reader = formatFor(format);
    if (reader) {
      try {
        return parseValue(text, reader, name);
      } catch (thrown) {
        if (!(thrown instanceof ConfigError) || thrown.issues[0]?.code === "missing-dependency")
          throw thrown;
        throw this.refuse(`is not valid ${format}.`, "Correct it. Text in JSON needs quotes.");
      }
    }
    if (format === "number") {
      if (!Number.isNaN(Number(text))) return Number(text);
      const hint = "Correct it, or drop its __format and tag the key @type number | string.";
      throw this.refuse("must be a number.", hint);
    }
    if (text !== "true" && SCALARS.boolean.read(text)) {
      const message = `${name} is false: with the __format boolean, only the word true is true.`;
      this.context.warn(warning("ambiguous-value", message, this.place));
    }
    return text === "true";
  }

  private converted(value: unknown, shape: Shape): unknown {
    const issues: Issue[] = [];
    const conversion = {
      isSecret: (path: Path) =>
        looksLikeSecretName(this.name) || isSecret(secretsByShape(this.context.shape()), path),
      report: (issue: Issue) => issues.push(issue),
    };
    // As text, a scalar from JSON converts like any variable: 5 can become "5".
    const given = isContainer(value) ? value : String(value);
    const result = convert(conversion, given, shape, this.path, !isContainer(value));
    const errors = issues.filter(isError);
    if (!errors.length) return result;
    const hint = remedyFor(shape, value);
    throw new ConfigError(errors.map((issue) => ({ ...issue, ...this.place, hint })));
  }
}

/** A layer for each of the variables that is set. `files` are the layers that lie below them. */
export function mappedLayers(
  variables: readonly MappedVariable[],
  files: () => readonly Layer[],
  context: SourceContext,
): Layer[] {
  const issues: Issue[] = [];
  const layers = variables.flatMap(([name, path, format]) => {
    const text = Object.hasOwn(context.env, name) ? String(context.env[name]) : "";
    if (text === "") return [];
    const takesAny = (): boolean => {
      const defaults = files().map(({ values }) => valueAt(values, path));
      const given = defaults.filter((value) => value !== undefined);
      return !given.length || given.some(isEmpty);
    };
    try {
      return new Variable(name, path, text, context).toLayer(format, takesAny) ?? [];
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      issues.push(...thrown.issues);
      return [];
    }
  });
  if (issues.length) throw new ConfigError(issues);
  return layers;
}

/** The layers of `NODE_CONFIG` and `--NODE_CONFIG`, given as their names and texts. */
export function jsonLayers(
  texts: readonly [source: string, text: string | undefined][],
  context: SourceContext,
): Layer[] {
  return texts.flatMap(([source, text]) => {
    if (text === undefined) return [];
    let values: unknown;
    try {
      values = JSON.parse(text);
    } catch {
      // It is reported below, without the parser's message, which quotes the text.
    }
    if (!isTable(values)) {
      const message = "It is not a JSON object, and is left out.";
      context.warn(warning("syntax", message, { source, hint: "Correct it." }));
      return [];
    }
    widen(context.shape(), values);
    // As from a file: under `@type string`, a number becomes text.
    const file = { name: source, file: source, root: fromPlain(values) as TableNode, unset: [] };
    return {
      source,
      values: toLayerAtLoad(file, context.shape(), false, context).values,
    };
  });
}
