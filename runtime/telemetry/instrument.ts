import { createRequire } from "node:module";
import type { LoadOptions, LoadReport, Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";

// What the Prometheus and OpenTelemetry entry points share. Both work by wrapping a load's options,
// so the core knows nothing of telemetry.

/** The options of `load`, `loadAsync` or `watch`. */
export type Instrumentable = Pick<LoadOptions, "sources" | "onLoad">;

/**
 * A copy of a load's options that reports to telemetry. Each source, and each secret store that can
 * be watched, gets the methods that `wrap` gives for it. `onLoad` runs before the app's own.
 */
export function instrument<Options extends object>(
  options: Options & Instrumentable,
  wrap: (source: Source) => Partial<Source>,
  onLoad: (report: LoadReport) => void,
): Options {
  // Each is copied once, so that what is both a source and a secret store is still watched once.
  const copies = new Map<Source, Source>();
  const wrapped = (source: Source): Source => {
    const copy = copies.get(source) ?? { ...toPlainSource(source), ...wrap(source) };
    copies.set(source, copy);
    return copy;
  };
  const { secrets } = options as LoadOptions;
  return {
    ...options,
    sources: options.sources?.map(wrapped),
    ...(secrets && {
      secrets: [secrets].flat().map((store) => (isWatchableObject(store) ? wrapped(store) : store)),
    }),
    onLoad(report: LoadReport) {
      onLoad(report);
      options.onLoad?.(report);
    },
  };
}

function isWatchableObject(store: unknown): store is Source {
  return typeof store === "object" && typeof (store as Partial<Source>).watch === "function";
}

/** A copy of a source that is safe to spread, which would lose the methods of a class instance. */
function toPlainSource(source: Source): Source {
  const { name, secret, kind } = source;
  return {
    ...source,
    name,
    secret,
    kind,
    // `read` is looked up at the call, since a secret store need not have it.
    read: (context) => source.read(context),
    readSecret: source.readSecret?.bind(source),
    ...(source.isDown && { isDown: source.isDown.bind(source) }),
    ...(source.watch && { watch: source.watch.bind(source) }),
  };
}

/** Loads an optional peer on first use. A static `import` that fails cannot say what to install. */
export function requirePeer(name: string, neededBy: string): unknown {
  try {
    return createRequire(import.meta.url)(name);
  } catch {
    throw missingPeer(name, neededBy);
  }
}
