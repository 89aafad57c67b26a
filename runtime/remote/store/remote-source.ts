import { configError, isEmpty, isTable, warning } from "../../core/internal.js";
import type { Layer, Source, SourceContext } from "../../core/internal.js";
import { entryLayers } from "../layers/entries.js";
import { fileLayers } from "../layers/stored-file.js";
import { StoreFailure, toConfigError } from "../policy/failure.js";
import type { Policy } from "../policy/options.js";
import { Mirror, type Notify, type Reading } from "./mirror.js";
import type { Content, Store } from "./store.js";

/** Gives a store's content. Stores of one place are read together, and watched from then on. */
type Open = (store: Store) => Promise<Content | undefined>;

type FindSecret = (name: string, open: Open) => Promise<string | undefined>;

function setsNothing({ values, unset }: Layer): boolean {
  return isTable(values) && isEmpty(values) && !unset?.length;
}

/** The source for a store. Without a `main` one it only serves `${secret:name}`. */
export function remoteSource(
  policy: Policy,
  main: Store | undefined,
  findSecret?: FindSecret,
): Source {
  const { name: source, secret, optional } = policy;
  const mirrors = new Map<string, Mirror>();
  const listeners = new Set<Notify>();
  let hadValues = false;

  const mirrorOf = (store: Store): Mirror => {
    const mirror = mirrors.get(store.place) ?? new Mirror(store, policy);
    mirrors.set(store.place, mirror);
    for (const notify of listeners) mirror.subscribe(notify);
    return mirror;
  };

  const read = (store: Store): Promise<Reading> =>
    mirrorOf(store)
      .read()
      .catch((trouble: unknown) => {
        if (optional && trouble instanceof StoreFailure && !policy.signal?.aborted) {
          return { content: undefined, trouble };
        }
        throw toConfigError(trouble);
      });

  const layersOf = async (store: Store, context: SourceContext): Promise<Layer[]> => {
    const { content, trouble } = await read(store);
    const warn = (message: string, hint?: string): void =>
      context.warn(warning("source-failed", message, { source, hint }));
    const absence = `${store.place} ${content ? "holds no keys" : "does not exist"}.`;
    if (trouble) {
      const [issue] = toConfigError(trouble).issues;
      const outcome = content ? "The values last read are kept." : "The source is left out.";
      warn(`${issue?.message ?? ""} ${outcome}`, issue?.hint);
    } else if (!content && !optional) {
      throw configError("source-failed", absence, { hint: store.missingHint ?? CHECK_NAME });
    }
    const meant =
      (Array.isArray(content) && (await store.interpret?.(content, context))) || content || [];
    const layers = Array.isArray(meant)
      ? entryLayers(meant, policy, context)
      : await fileLayers(meant, policy, context);
    const isBare = Array.isArray(meant) ? !meant.length : layers.every(setsNothing);
    if (isBare && !trouble) {
      if (hadValues) warn(`${absence} Its earlier values no longer apply.`);
      else if (store.isPrefix && !optional) warn(absence, CHECK_NAME);
    }
    hadValues ||= !isBare;
    return layers.map((layer) => ({ ...layer, source, name: store.place }));
  };

  const answered = new Set<string>();
  const open: Open = async (store) => {
    const { content, trouble } = await read(store);
    // A placeholder cannot warn, so a secret that was once served must not quietly come from elsewhere.
    if (content) answered.add(store.place);
    else if (trouble && answered.has(store.place)) throw toConfigError(trouble);
    return content;
  };
  if (main) mirrorOf(main);
  return {
    name: source,
    secret,
    read: (context) => main && layersOf(main, context),
    readSecret: findSecret && ((name) => findSecret(name, open)),
    watch(given) {
      // A function of its own, so that one callback can serve two watches.
      const notify: Notify = (trouble) => given(trouble);
      listeners.add(notify);
      for (const mirror of mirrors.values()) mirror.subscribe(notify);
      return () => {
        listeners.delete(notify);
        for (const mirror of mirrors.values()) mirror.unsubscribe(notify);
      };
    },
  };
}

const CHECK_NAME = "Check the name and the access to it, or mark the source optional.";
