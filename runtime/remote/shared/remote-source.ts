import { AsyncResource } from "node:async_hooks";
import { configError, isEmpty, isTable, warning } from "../../core/internal.js";
import type { Layer, Source, SourceContext } from "../../core/internal.js";
import { StoreFailure, toConfigError } from "./failure.js";
import { documentLayers, entryLayers } from "./layers.js";
import { Mirror, type Notify, type Reading } from "./mirror.js";
import type { Policy } from "./policy.js";
import type { Content, Store } from "./store.js";

// Makes a `Source` of a `Store`, and decides what a load does when the store is down, missing or
// empty. docs/remote-sources.md has these cases as a table, under "When a store fails".

/** Reads a store for a placeholder. From then on, a watch of the source follows that store too. */
type ReadStore = (store: Store) => Promise<Content | undefined>;

/** Finds the text for `${secret:name}`. Undefined passes the name on to the next secret store. */
type FindSecret = (name: string, read: ReadStore) => Promise<string | undefined>;

/** What `watch` uses of a remote source beyond the public `Source`. */
export interface RemoteSource extends Source {
  /**
   * Called as a reload begins. The result is called if it passes, and stops following each secret
   * that no placeholder has asked for in between.
   */
  beginReload(): () => void;
}

const CHECK_NAME = "Check the name and the access to it, or mark the source optional.";

/** `main` is the store that sets keys. Without one, the source only serves `${secret:name}`. */
export function remoteSource(policy: Policy, main?: Store, findSecret?: FindSecret): RemoteSource {
  const { name: source, secret, optional } = policy;
  /** By store, so that the placeholders that name fields of one secret share a read. */
  const mirrors = new Map<string, Mirror>();
  /** For each watch, the function that makes it follow one more store. */
  const watches = new Map<Notify, (mirror: Mirror) => void>();
  /** Counts the reads, and keeps for each store the count at its last one. */
  let readCount = 0;
  const lastReads = new WeakMap<Mirror, number>();
  /** The places of the stores that have given content to a placeholder. */
  const hasAnswered = new Set<string>();
  let hadValues = false;

  function mirrorOf(store: Store): Mirror {
    const { id = store.place } = store;
    const mirror = mirrors.get(id) ?? new Mirror(store, policy);
    mirrors.set(id, mirror);
    lastReads.set(mirror, ++readCount);
    for (const follow of watches.values()) follow(mirror);
    return mirror;
  }

  /** An optional source gets a store's failure as part of the result, unless the app cancelled. */
  async function read(store: Store): Promise<Reading> {
    try {
      return await mirrorOf(store).read();
    } catch (failure) {
      const mayGoOn = optional && failure instanceof StoreFailure && !policy.signal?.aborted;
      if (mayGoOn) return { content: undefined, failure };
      throw toConfigError(failure);
    }
  }

  async function readLayers(store: Store, context: SourceContext): Promise<Layer[]> {
    const { content, absence: reason, failure } = await read(store);
    const warn = (message: string, hint?: string): void =>
      context.warn(warning("source-failed", message, { source, hint }));
    const absence =
      reason?.message ?? `${store.place} ${content ? "holds no keys" : "does not exist"}.`;
    if (failure) {
      const [issue] = toConfigError(failure).issues;
      const outcome = content ? "The values last read are kept." : "The source is left out.";
      warn(`${issue?.message ?? ""} ${outcome}`, issue?.hint);
    } else if (!content && !optional) {
      const hint = reason?.hint ?? store.missingHint ?? CHECK_NAME;
      throw configError("source-failed", absence, { hint });
    }

    let data = content ?? [];
    if (Array.isArray(content) && store.interpret) data = await store.interpret(content, context);
    const layers = Array.isArray(data)
      ? entryLayers(data, policy, context)
      : await documentLayers(data, policy, context);

    const holdsNothing = Array.isArray(data) ? !data.length : layers.every(setsNothing);
    if (holdsNothing && !failure) {
      if (hadValues) warn(`${absence} Its earlier values no longer apply.`);
      else if (store.isPrefix && !optional) warn(absence, CHECK_NAME);
    }
    hadValues ||= !holdsNothing;
    return layers.map((layer) => ({ ...layer, source, name: store.place }));
  }

  async function readForPlaceholder(store: Store): Promise<Content | undefined> {
    const { content, failure } = await read(store);
    // A placeholder cannot warn. So once an optional store has served a secret, its outage is an
    // error: otherwise the secret would silently come from the next store.
    if (content) hasAnswered.add(store.place);
    else if (failure && hasAnswered.has(store.place)) throw toConfigError(failure);
    return content;
  }

  function dropUnreadSince(count: number): void {
    const [notify, ...others] = watches.keys();
    // Another watch may be of another config, with other placeholders.
    if (!notify || others.length) return;
    for (const [id, mirror] of mirrors) {
      if (mirror === mainMirror || (lastReads.get(mirror) ?? 0) > count) continue;
      mirror.unsubscribe(notify);
      mirrors.delete(id);
      // As at the end of any outage, so that the metrics learn of it.
      if (mirror.isDown) notify();
    }
  }

  // A watch begins before the first load, and must find the main store's mirror in place.
  const mainMirror = main && mirrorOf(main);
  return {
    name: source,
    secret,
    read: (context) => main && readLayers(main, context),
    readSecret: findSecret && ((name) => findSecret(name, readForPlaceholder)),
    isDown: () => [...mirrors.values()].some((mirror) => mirror.isDown),
    beginReload() {
      const count = readCount;
      return () => dropUnreadSince(count);
    },
    watch(callback) {
      // Wrapped, so that two watches with the same callback are two members of the set.
      const notify: Notify = (failure) => callback(failure);
      // Bound, so that a store that a placeholder adds is polled in the watch's asynchronous context,
      // and not in that of the load, which may belong to a trace.
      const follow = AsyncResource.bind((mirror: Mirror) => mirror.subscribe(notify));
      watches.set(notify, follow);
      for (const mirror of mirrors.values()) follow(mirror);
      return () => {
        watches.delete(notify);
        for (const mirror of mirrors.values()) mirror.unsubscribe(notify);
      };
    },
  };
}

function setsNothing({ values, unset }: Layer): boolean {
  return isTable(values) && isEmpty(values) && !unset?.length;
}
