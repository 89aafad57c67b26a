import type { SourceContext } from "../../core/internal.js";
import type { Attempt } from "../policy/retry.js";

/** One named value in a store. */
export interface Entry {
  /** Its name below the prefix: `db/max_conn`, `DB_PASSWORD`. Empty for a value with no name. */
  name: string;
  /** Text, the bytes of text, or data that already has types. */
  value: unknown;
  /** Where it is, for origins and issues. */
  place: string;
  secret?: boolean;
}

/** A whole config file in a store. */
export interface StoredFile {
  content: Uint8Array | string;
  /** Where it is. Its extension picks the format, unless one is given. */
  place: string;
  format?: string | undefined;
}

export type Content = Entry[] | StoredFile;

export interface Snapshot {
  /** Undefined if the thing that was named does not exist. */
  content: Content | undefined;
  /** The revision, index or ETag that the store gave with it. */
  version?: string | undefined;
}

/** One thing to read in a store: a prefix, a document or a secret. */
export interface Store {
  /** Safe to show. */
  place: string;
  /** What to check if it does not exist. */
  missingHint?: string;
  /** Whether no entries at all may mean a mistyped prefix. */
  isPrefix?: boolean;
  read(attempt: Attempt, previous: Snapshot | undefined): Promise<Snapshot>;
  /** For entries whose meaning depends on the config's keys. */
  interpret?(entries: Entry[], context: SourceContext): Content | Promise<Content>;
  /** Ends when the store may differ from `since`. A store without this is polled. */
  waitForChange?(since: Snapshot, signal: AbortSignal): Promise<void>;
}
