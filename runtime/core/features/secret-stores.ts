// Fetches the values of `${secret:name}` from the stores that a load was given.
import type { SecretStore } from "../api.js";
import { own } from "../data/table.js";
import { issuesOf } from "../load/sources.js";
import type { Load } from "../load/state.js";
import type { ReadSecret, Variables } from "../source.js";
import { begin, type Steps } from "../steps.js";
import { partsIn, type Part } from "./placeholder-syntax.js";

/** Starts the name in `${secret:age:BASE64}`. The rest is a binary age file, in base64. */
export const AGE_PREFIX = "age:";

/** A store is a function, an object with `readSecret`, or a plain table. */
function readerOf(store: SecretStore): ReadSecret {
  if (typeof store === "function") return store;
  const { readSecret } = store;
  if (typeof readSecret === "function") return (name) => readSecret.call(store, name);
  return (name) => own(store, name) as string | undefined;
}

/**
 * The placeholder, cut short for a message: the name of an encrypted value is its whole ciphertext.
 */
export function describeSecret(name: string): string {
  return `\${secret:${name.length > 60 ? `${name.slice(0, 24)}…` : name}}`;
}

/** The names that the parts ask for. A default counts only if its variable is unset. */
export function secretsNeeded(parts: readonly Part[], env: Variables): string[] {
  return parts.flatMap((part) => {
    if (typeof part === "string" || part.kind === "key") return [];
    if (part.kind === "secret") return part.name;
    const isSet = part.kind === "variable" && own(env, part.name) !== undefined;
    return isSet ? [] : secretsNeeded(partsIn(part) ?? [], env);
  });
}

/** Asks each store in turn, for all missing names at once. Returns the names whose store failed. */
export function* fetchSecrets(load: Load, names: Iterable<string>): Steps<Set<string>> {
  const { options, fetchedSecrets } = load;
  const sources = options.sources?.filter((source) => source.readSecret) ?? [];
  const failed = new Set<string>();
  let missing = [...new Set(names)].filter((name) => !fetchedSecrets.has(name));
  for (const read of [options.secrets ?? [], sources].flat().map(readerOf)) {
    const requests = missing.map((name) => [name, begin(() => read(name))] as const);
    for (const [name, outcome] of requests) {
      try {
        fetchedSecrets.set(name, (yield* outcome()) ?? undefined);
      } catch (thrown) {
        failed.add(name);
        load.issues.push(...issuesOf(thrown, describeSecret(name)));
      }
    }
    missing = missing.filter((name) => fetchedSecrets.get(name) === undefined && !failed.has(name));
  }
  return failed;
}
