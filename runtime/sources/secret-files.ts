import { resolve } from "node:path";
import { closest, configError, didYouMean, walkNames, warning } from "../core/internal.js";
import type { Layer, Place, Source, SourceContext } from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { findByVariable } from "../layers/find-key.js";
import { diskSource } from "./disk-source.js";
import { parentsFirst, requireUnambiguous, singleValue, warnOfCiphertext } from "./single-value.js";

const SUFFIX = "_FILE";

/**
 * Sets the key of each variable `NAME` from the file that `NAME_FILE` names, and masks it. For
 * example, `APP_DB_PASSWORD_FILE=/run/secrets/db` sets `db.password`.
 */
export function secretFiles(): Source {
  return diskSource({ name: "secretFiles", secret: true }, (disk, context) =>
    Object.keys(context.env)
      .filter((name) => name.endsWith(SUFFIX))
      .flatMap((name) => readFileVariable(name, disk, context))
      .sort(parentsFirst),
  );
}

/** The layers for one variable whose name ends in `_FILE`. */
function readFileVariable(name: string, disk: DiskReader, context: SourceContext): Layer[] {
  // `APP_LOG_FILE` belongs to the key `logFile`, if there is one.
  if (context.pathsOf(name).length) return [];
  const plain = name.slice(0, -SUFFIX.length);
  const selectsEnvironment = plain === context.definition.envVar;
  const keys = selectsEnvironment ? { paths: [] } : findByVariable(plain, [], context);
  const paths = requireUnambiguous(keys, name, context);
  if (!paths.length) {
    warnOfTypo(name, plain, context);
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
  const file = String(context.env[name]);
  const bytes = disk.bytes(file, name);
  if (!bytes) {
    const hint = `Give it the path of the mounted file, or set ${plain} to the value.`;
    const message = `${name} names a file that does not exist.`;
    throw configError("unreadable-file", message, { source, hint });
  }
  const values = singleValue(bytes, name);
  warnOfCiphertext(values, paths, { source }, context);
  // A file of this name exists, so the text is a path and may be shown.
  const locate = (): Place => ({ path: resolve(file) });
  return paths.map((path) => ({ source, locate, path, values, untyped: true }));
}

/** Warns if `plain`, which is `name` without `_FILE`, looks like a typo of a key's variable. */
function warnOfTypo(name: string, plain: string, context: SourceContext): void {
  const { envPrefix, variables = [] } = context.definition;
  // Without a prefix, the app's variables cannot be told from all the others on the machine.
  if (!envPrefix || !name.startsWith(envPrefix)) return;
  // A tag or a placeholder uses this very name.
  if (variables.some(([variable]) => variable === name)) return;
  const known = variables.filter(([, path]) => path).map(([variable]) => variable);
  walkNames(envPrefix, "_", context.shape(), undefined, [], (variable) => {
    known.push(variable);
    return true;
  });
  const meant = closest(plain.replaceAll("__", "_"), known);
  // If the whole name is close to a key's variable, the load itself warns of it.
  if (!meant || meant === plain || closest(name, known)) return;
  const details = { source: `env:${name}`, ...didYouMean(meant + SUFFIX) };
  context.warn(warning("unknown-key", `${name} sets no key.`, details));
}
