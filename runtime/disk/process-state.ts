/**
 * A map that the whole process shares. An app may load both the ES module and the CommonJS build of
 * this package, and a map at a module's top level would then exist twice.
 */
export function processWideMap<V>(name: string): Map<string, V> {
  const holder = globalThis as Record<symbol, Map<string, V> | undefined>;
  return (holder[Symbol.for(`confold.${name}`)] ??= new Map<string, V>());
}
