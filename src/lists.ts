/** One item for each identity: the last that has it, at the place of the first. */
export function uniqueBy<Item>(items: readonly Item[], identity: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [identity(item), item])).values()];
}
