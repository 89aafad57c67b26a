import { maskText } from "../data/secret-text.js";
import { isList } from "../data/table.js";
import { ConfigError, error, messageOf, type Issue } from "../issue.js";
import type { Layer, Source, SourceContext, SourceResult } from "../source.js";
import { begin, type Steps } from "../steps.js";

export type SourceLayer = Layer & { source: string };

/**
 * What a source threw, as issues. The error object itself is dropped, since it may hold
 * credentials.
 */
export function issuesOf(thrown: unknown, source: string): Issue[] {
  if (thrown instanceof ConfigError) return thrown.issues.map((issue) => ({ source, ...issue }));
  const message = `It could not be read: ${maskText(messageOf(thrown))}`;
  return [error("source-failed", message, { source })];
}

/**
 * Reads the sources together. Their layers come back in the order given, whichever answers first.
 */
export function* readSources(sources: Source[], context: SourceContext): Steps<SourceLayer[][]> {
  const results: SourceLayer[][] = [];
  const failures: Issue[] = [];
  const reads = sources.map((source) => [source, begin(() => source.read(context))] as const);
  for (const [{ name, secret }, outcome] of reads) {
    try {
      const result: SourceResult = yield* outcome();
      const withOrigin = (layer: Layer): SourceLayer => ({
        ...layer,
        source: layer.source ?? name,
        secret: secret || layer.secret,
      });
      if (isList(result)) results.push((result as Layer[]).map(withOrigin));
      else results.push(result ? [withOrigin({ values: result })] : []);
    } catch (thrown) {
      failures.push(...issuesOf(thrown, name));
    }
  }
  if (failures.length) throw new ConfigError(failures);
  return results;
}
