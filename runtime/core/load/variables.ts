// Finds the key that each variable sets, and applies it as a layer.
import { formatPath, valueAt, type Path } from "../data/path.js";
import { closest } from "../data/spelling.js";
import type { Definition } from "../definition.js";
import { didYouMean, error, warning } from "../issue.js";
import { shapeAt, type Shape } from "../shape.js";
import type { Layer, Variables } from "../source.js";
import { looksLikeJson } from "./from-text.js";
import { applyLayer } from "./layers.js";
import { warnOfQuotes } from "./quotes.js";
import { isSecretVariable } from "./secrets.js";
import type { Load } from "./state.js";
import { variableName, walkNames } from "./variable-names.js";

interface Match {
  name: string;
  path: Path;
  /** How a name that is not the key's own was given to it. */
  by?: "env" | "alias" | undefined;
}

/** The keys that `names` stand for, weakest first: a key's own name wins over its other ones. */
export function matchVariables(load: Load, names: readonly string[]): Match[] {
  const matches = new Map<string, Match>();
  const wanted = new Set(names);
  // Every start of a name, such as APP and APP_DB for APP_DB_HOST. The search goes below no others.
  const starts = new Set(
    names.flatMap((name) => [...name.matchAll(/_/g)].map(({ index }) => name.slice(0, index))),
  );
  const separators = names.some((name) => name.includes("__")) ? ["_", "__"] : ["_"];
  const search = (prefix: string, path: Path, by?: Match["by"]): void => {
    const visit = (name: string, at: Path): boolean => {
      if (!wanted.has(name) && !starts.has(name)) return false;
      // Only a name from the key's own `@env` gets past its `@noEnv`.
      if (at !== path && shapeAt(load.shape(), at)?.noEnv) return false;
      if (wanted.has(name)) matches.set(`${name} ${formatPath(at)}`, { name, path: at, by });
      return starts.has(name);
    };
    if (by && !visit(prefix, path)) return;
    const shape = shapeAt(load.shape(), path) as Shape;
    const value = valueAt(load.values, path);
    for (const separator of separators)
      walkNames(by ? prefix + separator : prefix, separator, shape, value, path, visit);
  };
  for (const [name, path, isAlias] of load.definition.variables ?? []) {
    if (path) search(name, path, isAlias ? "alias" : "env");
  }
  // A name that a tag gives belongs to the tagged keys alone.
  for (const { name, by } of matches.values()) if (by === "env") wanted.delete(name);
  search(load.definition.envPrefix, []);
  return [...matches.values()].sort((a, b) => a.path.length - b.path.length);
}

/**
 * Warns of a variable that sets no key, if it looks like a typo or an attempt to add to a list or
 * map.
 */
function warnOfUnmatched(load: Load, unmatched: string[]): void {
  const known: string[] = [];
  const refused: string[] = [];
  const collections: string[] = [];
  walkNames(load.definition.envPrefix, "_", load.shape(), load.values, [], (name, path) => {
    const shape = shapeAt(load.shape(), path);
    if (shape?.item ?? shape?.entry) collections.push(name);
    (shape?.noEnv ? refused : known).push(name);
    return !shape?.noEnv;
  });
  for (const name of unmatched) {
    const plain = name.replaceAll("__", "_");
    if (known.includes(plain.replace(/_FILE$/, "")) && name.endsWith("_FILE")) continue;
    if (refused.some((each) => `${plain}_`.startsWith(`${each}_`))) {
      const details = { source: `env:${name}`, hint: "Unset it." };
      load.issues.push(
        warning("unused-variable", `${name} is ignored: its key has @noEnv.`, details),
      );
      continue;
    }
    const parent = collections.findLast((each) => plain.startsWith(`${each}_`));
    const advice = didYouMean(
      closest(plain, known),
      parent && `To add to ${parent}, set it as JSON.`,
    );
    const details = { source: `env:${name}`, ...advice };
    if (advice.hint) load.issues.push(warning("unknown-key", `${name} sets no key.`, details));
    // Any other may be meant for the app's own code or another tool, so only `pedantic` minds it.
    else if (load.options.pedantic)
      load.issues.push(
        warning("unused-variable", `${name} sets no key.`, {
          ...details,
          hint: "Unset it, or add its key.",
        }),
      );
  }
}

/** Whether a placeholder in the embedded values names the variable. */
export function embedsVariable(
  { layerTexts = [] }: Pick<Definition, "layerTexts">,
  name: string,
): boolean {
  return layerTexts.some(
    ({ text }) => text.includes(`\${${name}}`) || text.includes(`\${${name}:`),
  );
}

/** Applies the variables of the process, or of a source such as `dotenv()`. */
export function applyVariables(load: Load, variables: Variables, from: Partial<Layer> = {}): void {
  const { secret, locate } = from;
  const { envPrefix, envVar, variables: named = [] } = load.definition;
  // Kubernetes sets NAME_PORT=tcp://…, NAME_SERVICE_HOST and more for each Service.
  const isServiceLink = (name: string): boolean =>
    name.endsWith("_PORT") && /^(tcp|udp|sctp):\/\/[^@]+$/.test(String(variables[name]));
  const isInjected = (name: string): boolean =>
    /_SERVICE_(HOST|PORT)/.test(name) && isServiceLink(name.replace(/_SERVICE_.*/, "_PORT"));
  const names = Object.keys(variables).filter(
    (name) =>
      name !== envVar &&
      !isInjected(name) &&
      (name.startsWith(envPrefix) || named.some(([own, path]) => path && name.startsWith(own))),
  );
  if (!names.length) return;

  // With no prefix to set it apart, HOME is not meant for a table named `home`.
  const matches = matchVariables(load, names).filter(
    ({ name, path, by }) =>
      (envPrefix && by !== "env") ||
      !shapeAt(load.shape(), path)?.fields ||
      looksLikeJson(String(variables[name])),
  );
  for (const { name, path, by } of matches) {
    const place = { source: `env:${name}`, key: formatPath(path) };
    const candidates = matches
      .filter((match) => !match.by && match.name === name)
      .map((match) => match.path);
    if (candidates.length > 1) {
      // The name is reported once, at the first of its keys.
      if (candidates[0] !== path) continue;
      const message = `${name} fits ${candidates.map(formatPath).join(" and ")}.`;
      const clear = candidates
        .map((each) => variableName(envPrefix, each, "__"))
        .filter((each) => each !== name);
      const hint = `${clear.length ? `Set ${clear.join(" or ")}, or give` : "Give"} a key its own name with @env.`;
      load.issues.push(error("ambiguous-variable", message, { ...place, hint }));
    } else if (isServiceLink(name)) {
      const hint = "Set it yourself, or enableServiceLinks: false in the pod.";
      const message = `${name} is an address that Kubernetes injects for a Service.`;
      load.issues.push(error("invalid-type", message, { ...place, hint }));
    } else {
      if (by === "alias") {
        const hint = `Use ${variableName(envPrefix, path)}.`;
        load.issues.push(warning("deprecated", `${name} is an old name.`, { ...place, hint }));
      }
      warnOfQuotes(load, name, variables[name], path);
      const layer = { source: place.source, locate, path, values: variables[name], untyped: true };
      const isSecret = isSecretVariable(name, layer.values, shapeAt(load.shape(), path));
      applyLayer(load, { ...layer, secret: !!secret || isSecret });
    }
  }

  const unmatched = names.filter(
    (name) =>
      name.startsWith(envPrefix) &&
      !isServiceLink(name) &&
      !/_SERVICE_(HOST|PORT)|_PORT_\d+_(TCP|UDP|SCTP)/.test(name) &&
      !named.some(([own]) => own === name) &&
      !embedsVariable(load.definition, name) &&
      !matches.some((match) => match.name === name),
  );
  if (!unmatched.length) return;
  // What was just set may have made room for the rest: APP_HOSTS_1 after APP_HOSTS_0.
  if (matches.length)
    applyVariables(
      load,
      Object.fromEntries(unmatched.map((name) => [name, variables[name]])),
      from,
    );
  // With no prefix, nearly every variable of the machine would get a warning.
  else if (envPrefix) warnOfUnmatched(load, unmatched);
}
