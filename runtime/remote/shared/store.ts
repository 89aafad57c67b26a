import type { SourceContext } from "../../core/internal.js";
import type { StoreFailure } from "./failure.js";
import { eitherText, type Retry } from "./policy.js";

// What a remote source implements. It describes how to read one `Store`, and `remoteSource` adds
// the retries, the watching and the conversion to layers.

/** One named value in a store, which usually sets one key. */
export interface Entry {
  /** Its name below the prefix: `db/max_conn`, `DB_PASSWORD`. Empty for a value with no name. */
  name: string;
  /** Text, the bytes of text, or data that already has types. */
  value: unknown;
  /** Where it is, for origins and issues: `etcd:/shop/db/max_conn`. */
  place: string;
  secret?: boolean;
}

/** A whole config file that a store holds as one value. */
export interface StoredDocument {
  content: Uint8Array | string;
  /** Where it is. Its extension picks the format, unless `format` is given. */
  place: string;
  format?: string | undefined;
}

export type Content = Entry[] | StoredDocument;

/** What one read of a store found. */
export interface StoreState {
  /** Undefined if the document or secret does not exist. */
  content: Content | undefined;
  /** The revision, index or ETag that the store gave with the content. */
  version?: string | undefined;
  /** Why there is no content, if the store says more than that it does not exist. */
  absence?: { message: string; hint: string } | undefined;
  /** When to read again if that is before the next poll, as a time of `Date.now()`. */
  refreshAt?: number | undefined;
  /** When the content stops being valid, as leased credentials do. No load gets it after that. */
  expiresAt?: number | undefined;
  /** A failure that this read got by without, but a later one will not. A watcher reports it. */
  trouble?: StoreFailure | undefined;
}

/** One thing to read in a remote service: a prefix, a document or a secret. */
export interface Store {
  /** Names it in issues, so it must hold no credential. */
  place: string;
  /** Identifies it within its source; `place` by default. */
  id?: string;
  /** What to check if it does not exist. */
  missingHint?: string;
  /** True for a prefix, where finding no entries deserves a warning: the name may be mistyped. */
  isPrefix?: boolean;
  /** Runs before each read and outside its time limit, to load a client library. */
  prepare?(): Promise<unknown>;
  /** Reads it, making each request through `retry`. `previous` is the last successful read. */
  read(retry: Retry, previous: StoreState | undefined): Promise<StoreState>;
  /** Decides what the entries mean, for a store where that depends on the config's keys. */
  interpret?(entries: Entry[], context: SourceContext): Content | Promise<Content>;
  /** Resolves when the store may differ from `since`. A store without this method is polled. */
  waitForChange?(since: StoreState, signal: AbortSignal): Promise<void>;
}

// Key-value stores, such as etcd and Consul

/** What to read in a key-value store: either `prefix` or `key`. */
export interface KeyValueOptions {
  /** Each key below it is one value: `/app/server/port` under `/app` sets `server.port`. */
  prefix?: string | undefined;
  /** The one key that holds a whole document. */
  key?: string | undefined;
  /** The document's format, if neither the key's extension nor its content tells. */
  format?: string | undefined;
}

interface KeySelection {
  /** The key to ask the store for, or the prefix with its last separator. */
  key: string;
  isPrefix: boolean;
  place: string;
  /** Turns the store's keys and values into entries, or into the one document. */
  toContent(this: void, pairs: { name: string; value: Uint8Array }[]): Content | undefined;
}

/** Checks `prefix` and `key`. `normalize` spells the one that is given as the store expects it. */
export function selectKeys(
  source: string,
  options: KeyValueOptions,
  normalize = (key: string) => key,
): KeySelection {
  const given = eitherText(source, options, ["prefix", "key"]);
  const isPrefix = options.prefix !== undefined;
  // A prefix must end in a separator, or `/app` would take in the keys of `/apple`.
  const key = normalize(isPrefix && !/[/.:_-]$/.test(given) ? `${given}/` : given);
  const place = `${source}:${key}`;
  const toContent: KeySelection["toContent"] = (pairs) => {
    if (!isPrefix) return pairs[0] && { content: pairs[0].value, place, format: options.format };
    const entries: Entry[] = [];
    for (const { name, value } of pairs) {
      // A store's UI makes a folder by writing an empty value under the folder's name.
      const isFolder = !value.length && (name.endsWith("/") || name === key);
      if (!isFolder)
        entries.push({ name: name.slice(key.length), value, place: `${source}:${name}` });
    }
    return entries;
  };
  return { key, isPrefix, place, toContent };
}
