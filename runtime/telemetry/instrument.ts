import { createRequire } from "node:module";
import type { LoadOptions, LoadReport, Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";

/** The options of `load`, `loadAsync` or `watch`. */
export type Instrumentable = Pick<LoadOptions, "sources" | "onLoad">;

/** The options, with each source and watched store changed, and with `onLoad` called before the user's own. */
export function instrument<Options extends object>(
  options: Options & Instrumentable,
  change: (source: Source) => Partial<Source>,
  onLoad: (report: LoadReport) => void,
): Options {
  // One copy of each, so that what is both a source and a store is still watched once.
  const copies = new Map<Source, Source>();
  const changed = (source: Source): Source => {
    const copy = copies.get(source) ?? { ...bound(source), ...change(source) };
    copies.set(source, copy);
    return copy;
  };
  const { secrets } = options as LoadOptions;
  return {
    ...options,
    sources: options.sources?.map(changed),
    ...(secrets && {
      secrets: [secrets].flat().map((store) => (isWatched(store) ? changed(store) : store)),
    }),
    onLoad(report: LoadReport) {
      onLoad(report);
      options.onLoad?.(report);
    },
  };
}

function isWatched(store: unknown): store is Source {
  return typeof store === "object" && typeof (store as Partial<Source>).watch === "function";
}

/** A source may be an instance of a class, whose methods a spread would lose. */
function bound(source: Source): Source {
  const { name, secret, kind } = source;
  return {
    ...source,
    name,
    secret,
    kind,
    // Not bound, since a secret store need not have it.
    read: (context) => source.read(context),
    readSecret: source.readSecret?.bind(source),
    ...(source.watch && { watch: source.watch.bind(source) }),
  };
}

/** Loaded on first use, since a failing `import` could not say what to install. */
export function requirePeer(name: string, user: string): unknown {
  try {
    return createRequire(import.meta.url)(name);
  } catch {
    throw missingPeer(name, user);
  }
}
