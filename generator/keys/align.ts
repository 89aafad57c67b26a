import { didYouMean, formatPath, mergeField, warning } from "../../runtime/core/internal.js";
import type { Issue, IssueCode, IssueDetails, Path } from "../../runtime/core/internal.js";
import type { Node, TableNode } from "../../runtime/formats/read/node.js";
import { placeOfNode, UNSET, type FileLayer } from "../../runtime/layers/document.js";
import { emptyOverride } from "../../runtime/layers/to-layer.js";
import type { Chain } from "../discover/discover.js";
import { doubtAboutNewKey, Inherited, type Level } from "./inherited.js";
import type { Key } from "./key.js";

function alignTable(
  file: string,
  table: TableNode,
  inherited: Inherited,
  key: Key | undefined,
  path: Path,
  issues: Issue[],
  above?: Level,
): TableNode {
  const fields = new Map<string, Node>();
  // A file that also sets the inherited name means two keys.
  const unlessSet = (name: string | undefined): string | undefined =>
    name === undefined || table.fields.has(name) || fields.has(name) ? undefined : name;

  let before: [string, Node] | undefined;
  for (const [written, node] of table.fields) {
    const isNew = inherited.fields.size > 0 && !key?.entry && !inherited.fields.has(written);
    const name = (isNew ? unlessSet(inherited.inOtherCase(written)) : undefined) ?? written;
    const warn = (code: IssueCode, problem: string, advice: IssueDetails): void => {
      const at = formatPath([...path, written]);
      issues.push(
        warning(code, `${at} ${problem}`, { ...placeOfNode(file, node), key: at, ...advice }),
      );
    };
    if (name !== written) {
      const advice = { hint: `Write ${name}.`, suggestion: name };
      warn("letter-case", `differs from ${name} only by letter case, and overrides it.`, advice);
    } else if (isNew) {
      const doubt = doubtAboutNewKey(written, { table, inherited }, above, before);
      if (doubt) warn("near-miss", ...doubt);
    }
    before = [written, node];
    if (node.kind === "scalar" && node.raw === "" && inherited.fields.get(name)) {
      issues.push(emptyOverride(file, node, [...path, name]));
    } else fields.set(name, node);
  }

  for (const [name, node] of fields) {
    const child = key?.entry ?? key?.fields?.get(name);
    const field = node.kind === "list" ? mergeField(child?.shape) : undefined;
    const below =
      node.kind === "table" || field ? (inherited.fields.get(name) ?? new Inherited()) : undefined;
    inherited.set(name, below);
    if (!below) continue;
    const at = [...path, name];
    if (node.kind === "table")
      fields.set(name, alignTable(file, node, below, child, at, issues, { table, inherited }));
    if (node.kind !== "list") continue;
    // Under `@merge by`, an item overrides the inherited one with the same field.
    const items = node.items.map((item, index) => {
      const id = item.kind === "table" ? item.fields.get(field as string) : undefined;
      if (id?.kind !== "scalar") return item;
      const earlier = below.fields.get(String(id.value)) ?? new Inherited();
      below.set(String(id.value), earlier);
      return alignTable(file, item as TableNode, earlier, child?.item, [...at, index], issues);
    });
    fields.set(name, { ...node, items });
  }
  return { ...table, fields };
}

/** Says for each `pp_unset` path of the layer what it removes, or else the name that it may mean. */
function applyUnset(
  layer: FileLayer,
  root: Inherited,
): { removed: boolean; meant: string | undefined }[] {
  return layer.unset.map(({ path }) => {
    const parent = path
      .slice(0, -1)
      .reduce<Inherited | undefined>((at, step) => at?.fields.get(step as string), root);
    const name = path.at(-1) as string;
    const removed = parent?.fields.delete(name) ?? false;
    return { removed, meant: removed ? undefined : parent?.nearMiss(name) };
  });
}

/** Holds each layer's spelling against what it inherits, and mends what is clearly meant. */
export function align(chains: readonly Chain[], root: Key, issues: Issue[]): void {
  const idle = new Map<object, Issue | undefined>();
  for (const { layers } of chains) {
    const inherited = new Inherited();
    for (const layer of layers) {
      for (const [index, { removed, meant }] of applyUnset(layer, inherited).entries()) {
        const unset = layer.unset[index] as FileLayer["unset"][number];
        const key = formatPath(unset.path);
        const issue = warning("unknown-key", `${UNSET} names ${key}, which is not inherited.`, {
          ...placeOfNode(layer.file, unset),
          key,
          ...didYouMean(meant, "Remove it from the list."),
        });
        // A fragment may have the key to remove in one chain alone.
        if (removed || !idle.has(unset)) idle.set(unset, removed ? undefined : issue);
      }
      layer.root = alignTable(layer.file, layer.root, inherited, root, [], issues);
    }
  }
  for (const issue of idle.values()) if (issue) issues.push(issue);
}
