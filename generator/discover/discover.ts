import {
  closest,
  ConfigError,
  didYouMean,
  error,
  throwErrors,
  warning,
} from "../../runtime/core/internal.js";
import type { Issue, Steps } from "../../runtime/core/internal.js";
import { readChain } from "../../runtime/layers/chain.js";
import {
  DEFAULT_SECTION,
  isPrivateFile,
  layersFor,
  resolveImport,
  type FileLayer,
} from "../../runtime/layers/document.js";
import { configFiles, reportUnread } from "./candidates.js";
import type { Folder, ReadDocument } from "./folder.js";
import { checkLayout } from "./layout-checks.js";
import { isBase, isTopLevel, isUsualName, isVariableMap, stemOf } from "./names.js";
import { SETTINGS_FILE } from "./settings.js";

/** An environment and its layers, lowest first. */
export interface Chain {
  name: string;
  /** Whether literal secrets serve it. */
  local: boolean;
  /** The files that it starts from. */
  entries: string[];
  layers: FileLayer[];
}

/** Whether `file` is this environment's own, which a file of sections never is. */
export function isOwnFile(
  { entries, layers }: { entries: string[]; layers: Pick<FileLayer, "section">[] },
  file: string | undefined,
): boolean {
  return entries.at(-1) === file && !layers.at(-1)?.section;
}

export interface Discovery {
  chains: Chain[];
  /** Every file that is read, each after the files that it imports. */
  documents: ReadDocument[];
  variableMaps: ReadDocument[];
}

type Entries = [environment: string, files: string[]][];

/** Reads past a broken file, so that one run reports all of them. */
function* readAll(folder: Folder, entries: string[]): Steps<ReadDocument[]> {
  const issues: Issue[] = [];
  const collect = (thrown: unknown): void => {
    if (!(thrown instanceof ConfigError)) throw thrown;
    issues.push(...thrown.issues);
  };
  function* open(file: string): Steps<ReadDocument | undefined> {
    try {
      return yield* folder.open(file);
    } catch (thrown) {
      collect(thrown);
      return { file, imports: [], layers: [], warnings: [], looseComments: [] };
    }
  }
  let documents: ReadDocument[] = [];
  try {
    documents = yield* readChain(entries, open, folder.files);
  } catch (thrown) {
    collect(thrown);
  }
  throwErrors(issues);
  return documents;
}

function entriesByFile(top: string[], documents: ReadDocument[]): Entries {
  const imported = new Set(
    documents.flatMap((document) => document.imports ?? []).map(({ file }) => file),
  );
  const inherits = documents.every((document) => !document.imports);
  // The longer name first, so that `default` comes before `base`.
  const bases = inherits
    ? top.filter(isBase).sort((a, b) => stemOf(b).length - stemOf(a).length)
    : [];
  const files = top.filter(
    (file) => !bases.includes(file) && (!imported.has(file) || isUsualName(stemOf(file))),
  );
  if (!files.length && bases[0]) return [[stemOf(bases[0]), bases]];
  return files.map((file) => [stemOf(file), [...bases, file]]);
}

function entriesBySection(top: string[], documents: ReadDocument[]): Entries {
  const names = new Set(
    documents.flatMap(({ layers }) => layers.map((layer) => layer.section as string)),
  );
  if (names.size > 1) names.delete(DEFAULT_SECTION);
  return [...names].map((name) => [name, top]);
}

function checkChains(chains: Chain[], top: string[], folder: Folder): Issue[] {
  const issues: Issue[] = [];
  const { defaultEnvironment, environments, layout } = folder.settings;
  const bases = environments || layout === "sections" ? [] : top.filter(isBase);
  const names = chains.map((chain) => chain.name);
  for (const [index, { name, entries, layers }] of chains.entries()) {
    const file = entries.at(-1) as string;
    const first = chains[names.indexOf(name)] as Chain;
    if (names.indexOf(name) < index) {
      const message = `${first.entries.at(-1) as string} and ${file} are both the environment ${name}.`;
      issues.push(
        error("duplicate-environment", message, { file, hint: "Rename one, or join them." }),
      );
    } else if (bases[0] && !layers.some((layer) => bases.includes(layer.file))) {
      const hint = `If it should, add it to pp_imports.`;
      issues.push(
        warning(
          "detached-environment",
          `The environment ${name} does not inherit from ${bases[0]}.`,
          { file, hint },
        ),
      );
    }
  }
  if (defaultEnvironment !== undefined && !names.includes(defaultEnvironment)) {
    const hint = `The environments are ${names.join(", ")}.`;
    const advice = didYouMean(closest(defaultEnvironment, names), hint);
    const message = `defaultEnvironment is ${defaultEnvironment}, which is not an environment.`;
    issues.push(error("invalid-setting", message, { file: SETTINGS_FILE, ...advice }));
  }
  return issues;
}

/** Finds the environments, and reads the files of their chains. */
export function* discover(folder: Folder, issues: Issue[]): Steps<Discovery> {
  const { environments, layout, localEnvironments } = folder.settings;
  const candidates = configFiles(folder).filter((file) => !isPrivateFile(file));
  const files = candidates.filter((file) => !isVariableMap(file));
  const top = files.filter(isTopLevel);
  const listed: Entries | undefined =
    environments &&
    Object.entries(environments).map(([name, list]) => [
      name,
      [list].flat().map((file) => resolveImport("", file)),
    ]);

  const documents = yield* readAll(folder, listed?.flatMap(([, list]) => list) ?? top);
  const variableMaps = yield* readAll(folder, candidates.filter(isVariableMap));
  const byFile = new Map(documents.map((document) => [document.file, document]));
  issues.push(
    ...reportUnread(folder, new Set(byFile.keys())),
    ...documents.flatMap((each) => each.warnings),
  );
  if (!listed && layout !== "sections") issues.push(...checkLayout(files, byFile));
  throwErrors(issues);

  const chains: Chain[] = [];
  for (const [name, entries] of listed ??
    (layout === "sections" ? entriesBySection : entriesByFile)(top, documents)) {
    const chain = yield* readChain(entries, (file) => folder.open(file));
    const local = localEnvironments.some((each) => each.toLowerCase() === name.toLowerCase());
    chains.push({
      name,
      local,
      entries,
      layers: layersFor(
        chain.flatMap((each) => each.layers),
        name,
      ),
    });
  }
  if (!chains.length) {
    const hint = "Add base.yaml and dev.yaml (or .toml, or .json), or run: confold init";
    issues.push(
      error("no-environments", "The config folder has no config files at its top.", { hint }),
    );
  }
  issues.push(...checkChains(chains, top, folder));
  throwErrors(issues);
  return { chains, documents, variableMaps };
}
