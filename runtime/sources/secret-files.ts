import { closest, configError, didYouMean, walkNames, warning } from "../core/internal.js";
import type { Layer, Source, SourceContext } from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { findByVariable } from "../layers/find-key.js";
import { diskSource } from "./disk-source.js";
import { singleValue, unambiguous, widestFirst } from "./single-value.js";

const SUFFIX = "_FILE";

function warnOfNearMiss(name: string, plain: string, context: SourceContext): void {
  const { envPrefix, variables = [] } = context.definition;
  // With no prefix, every variable of the machine would be a suspect.
  if (!envPrefix || !name.startsWith(envPrefix) || variables.some(([own]) => own === name)) return;
  const known = variables.flatMap(([own, path]) => (path ? own : []));
  walkNames(envPrefix, "_", context.shape(), undefined, [], (each) => {
    known.push(each);
    return true;
  });
  const meant = closest(plain.replaceAll("__", "_"), known);
  // The load itself warns of a name that is near a key's own.
  if (!meant || meant === plain || closest(name, known)) return;
  const details = { source: `env:${name}`, ...didYouMean(meant + SUFFIX) };
  context.warn(warning("unknown-key", `${name} sets no key.`, details));
}

function readVariable(name: string, disk: DiskReader, context: SourceContext): Layer[] {
  const plain = name.slice(0, -SUFFIX.length);
  if (context.pathsOf(name).length) return [];
  const found =
    plain === context.definition.envVar ? { paths: [] } : findByVariable(plain, [], context);
  const paths = unambiguous(found, name, context);
  if (!paths.length) {
    warnOfNearMiss(name, plain, context);
    return [];
  }
  const source = `env:${name}`;
  if (context.env[plain] !== undefined) {
    const message = `${name} has no effect, because ${plain} is set too, and wins even from a .env file.`;
    const hint = `To use the file, remove ${plain} from the variables and from any .env file.`;
    context.warn(warning("ambiguous-variable", message, { source, hint }));
    return [];
  }
  // Errors name the variable and not its text, which by mistake may be the secret itself.
  const bytes = disk.bytes(String(context.env[name]), name);
  if (!bytes) {
    const hint = `Give it the path of the mounted file, or set ${plain} to the value.`;
    const message = `${name} names a file that does not exist.`;
    throw configError("unreadable-file", message, { source, hint });
  }
  const values = singleValue(bytes, name);
  return paths.map((path) => ({ source, path, values, untyped: true }));
}

/** Sets the key of each variable `NAME` from the file that `NAME_FILE` names, and masks it. */
export function secretFiles(): Source {
  return diskSource({ name: "secretFiles", secret: true }, (disk, context) =>
    Object.keys(context.env)
      .filter((name) => name.endsWith(SUFFIX))
      .flatMap((name) => readVariable(name, disk, context))
      .sort(widestFirst),
  );
}
