// Plans the changes to the config folder: each code layer becomes a YAML file.

import path from "node:path";
import type { Folder } from "../../generator/discover/folder.js";
import { hasUsualName } from "../../generator/discover/foreign-files.js";
import { stemOf } from "../../generator/discover/names.js";
import { isDataFile, nodeConfigFiles } from "../../generator/discover/node-config.js";
import {
  ConfigError,
  error,
  formatPath,
  isTable,
  valueAt,
  warning,
} from "../../runtime/core/internal.js";
import type { Issue, Path, Table } from "../../runtime/core/internal.js";
import type { FileWrite } from "../../runtime/disk/write.js";
import { applyEdits } from "../../runtime/formats/edit/text-edits.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { isCodeLayer, MAPPING } from "../../runtime/node-config/file-order.js";
import { parseLayerFile } from "../../runtime/node-config/parse.js";
import { ignoredByGit, keptFromGit } from "../git.js";
import { readCodeLayer, type CodeLayer } from "./code-layer.js";
import type { Member, Value } from "./evaluate.js";
import { toYaml } from "./layer-yaml.js";

export interface LayersPlan {
  /** Each code layer's name, with that of the YAML file which replaces it. */
  converted: [from: string, to: string][];
  /** Whether a variable has become a placeholder. */
  hasPlaceholders: boolean;
  writes: FileWrite[];
  /** Errors and warnings. */
  problems: Issue[];
}

function holdsVariable({ value }: Pick<Member, "value">): boolean {
  if (value?.kind === "list") return value.items.some(holdsVariable);
  if (value?.kind === "table") return [...value.fields.values()].some(holdsVariable);
  return value?.kind === "variable";
}

function valuesOf(content: Uint8Array, name: string): Table {
  try {
    return toPlain(parseLayerFile(content, name).root) as Table;
  } catch (thrown) {
    // If the file is a layer, the check of the whole folder reports this.
    if (thrown instanceof ConfigError) return {};
    throw thrown;
  }
}

/** Whether both set some key, so that their order matters. */
function overlap(a: unknown, b: unknown): boolean {
  if (!isTable(a) || !isTable(b)) return a !== undefined && b !== undefined;
  return Object.keys(a).some((key) => overlap(valueAt(a, [key]), valueAt(b, [key])));
}

class LayerPlanner {
  private readonly folder: Folder;
  private readonly problems: Issue[] = [];
  /** The values of each data file, and later of each converted one. */
  private readonly values = new Map<string, Table>();

  constructor(folder: Folder) {
    this.folder = folder;
    for (const name of nodeConfigFiles(folder).filter(isDataFile))
      this.values.set(name, valuesOf(this.content(name), name));
  }

  plan(): LayersPlan {
    const layers = this.codeLayers();
    // Other data, such as translations that the app imports, must keep its text.
    const known = this.defaultKeys(layers);
    const dataFiles = [...this.values]
      .filter(
        ([name, values]) => hasUsualName(name) || known.some((key) => Object.hasOwn(values, key)),
      )
      .map(([name]) => name);
    const asTable = ({ fields }: CodeLayer): Value => ({ kind: "table", fields });
    const hasPlaceholders = [...layers.values()].some((layer) =>
      holdsVariable({ value: asTable(layer) }),
    );
    const { interpolate } = this.folder.settings;
    const writes: FileWrite[] = [];
    const converted: LayersPlan["converted"] = [];
    const typed: [file: string, path: Path, type: string][] = [];
    for (const [name, layer] of layers) {
      this.problems.push(...layer.problems);
      const target = `${stemOf(name)}.yaml`;
      converted.push([name, target]);
      if (layer.problems.length) continue;
      const isMapping = stemOf(name) === MAPPING;
      if (isMapping && holdsVariable({ value: asTable(layer) }))
        this.refuse(name, "A variable's name is itself read from a variable.", "Write it out.");
      const yaml = toYaml(layer, !isMapping && (interpolate || hasPlaceholders));
      const values = valuesOf(Buffer.from(yaml.text), target);
      this.checkTarget(name, target, values);
      this.values.set(target, values);
      typed.push(...yaml.typed.map(([at, type]): [string, Path, string] => [name, at, type]));
      const file = path.join(this.folder.dir, name);
      writes.push({ file: path.join(this.folder.dir, target), content: yaml.text, modeOf: file });
      writes.push({ file, content: undefined, editedFrom: this.content(name) });
    }
    for (const each of typed) this.checkTyped(...each);
    if (hasPlaceholders && !interpolate)
      writes.push(...dataFiles.flatMap((name) => this.escape(name)));
    return { converted, hasPlaceholders, writes, problems: this.problems };
  }

  private content(name: string): Buffer {
    return this.folder.content(name) as Buffer;
  }

  private refuse(name: string, message: string, hint: string): void {
    const file = path.join(this.folder.dir, name);
    this.problems.push(error("not-migrated", message, { file, hint }));
  }

  /** The top-level keys of the default files, whether data or code. */
  private defaultKeys(code: ReadonlyMap<string, CodeLayer>): string[] {
    const isDefault = ([name]: [string, unknown]): boolean => stemOf(name) === "default";
    return [
      ...[...code].filter(isDefault).flatMap(([, { fields }]) => [...fields.keys()]),
      ...[...this.values].filter(isDefault).flatMap(([, values]) => Object.keys(values)),
    ];
  }

  /** The code files that have a layer's name, or whose keys are mostly those of the defaults. */
  private codeLayers(): Map<string, CodeLayer> {
    const layers = new Map<string, CodeLayer>();
    const pathOf = (name: string): string => path.join(this.folder.dir, name);
    for (const name of nodeConfigFiles(this.folder)) {
      if (isCodeLayer(name) && stemOf(name) !== "index")
        layers.set(name, readCodeLayer(pathOf(name), this.content(name).toString()));
    }
    const known = this.defaultKeys(layers);
    for (const [name, { fields }] of [...layers].filter(([each]) => !hasUsualName(each))) {
      const isLayer =
        [...fields.keys()].filter((key) => known.includes(key)).length * 2 > fields.size;
      if (!isLayer) layers.delete(name);
      const [message, hint] = isLayer
        ? [
            "By its keys it is a layer, so it becomes YAML.",
            'If other code loads it, keep it, and list it under "exclude".',
          ]
        : [
            "It is taken for the app's own code, and left as it is.",
            "If it is a layer, write it as YAML: a load that names it fails.",
          ];
      this.problems.push(warning("not-migrated", message, { file: pathOf(name), hint }));
    }
    return layers;
  }

  private checkTarget(name: string, target: string, values: Table): void {
    // node-config reads code before data, so as YAML the layer would win where it lost.
    const isRival = ([other, theirs]: [string, Table]): boolean =>
      stemOf(other) === stemOf(name) && (other === target || overlap(values, theirs));
    const [rival] = [...this.values].find(isRival) ?? [];
    if (rival)
      this.refuse(name, `As ${target}, it would clash with ${rival}.`, "Join the two files.");
    const kept = keptFromGit(this.folder.dir, [name, target]);
    if (kept.includes(name) && !kept.includes(target)) {
      const message = `git ignores or encrypts this file, but would commit ${target}, which replaces it.`;
      this.refuse(name, message, `Add ${target} beside it in .gitignore or .gitattributes.`);
    } else if (ignoredByGit(this.folder.dir, [name, target]).join() === target) {
      const message = `git would ignore ${target}, which replaces this file.`;
      this.refuse(name, message, `Add !${target} to .gitignore.`);
    }
  }

  /** `@type string` would turn another file's number into text. */
  private checkTyped(name: string, at: Path, type: string): void {
    for (const [other, values] of this.values) {
      const value = valueAt(values, at) ?? "";
      if (type.includes(typeof value) || stemOf(other) === MAPPING) continue;
      const message = `${formatPath(at)} may be text here, but has another type in ${other}.`;
      this.refuse(name, message, "Give its default the same type.");
    }
  }

  /** Once placeholders are on, a `${` that was text needs its escape. */
  private escape(name: string): FileWrite[] {
    const editedFrom = this.content(name);
    const text = editedFrom.toString();
    const values = outlineOf(name, text)?.tokens.filter(({ kind }) => kind === "value") ?? [];
    const edits = values.map((token) => ({
      ...token,
      text: token.written.replaceAll("${", "$$$${"),
    }));
    const content = applyEdits(text, edits);
    return content === text
      ? []
      : [{ file: path.join(this.folder.dir, name), content, editedFrom }];
  }
}

export function planLayers(folder: Folder): LayersPlan {
  return new LayerPlanner(folder).plan();
}
