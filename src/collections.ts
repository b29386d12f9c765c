export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function sumBy<Item>(items: Iterable<Item>, measure: (item: Item) => number | null): number {
  let sum = 0;
  for (const item of items) sum += measure(item) ?? 0;
  return sum;
}

/** The first of the items with the highest value. */
export function maxBy<Item>(items: Iterable<Item>, measure: (item: Item) => number | null): Item | undefined {
  let best: Item | undefined;
  let highest = Number.NEGATIVE_INFINITY;
  for (const item of items) {
    const value = measure(item) ?? -Number.MAX_VALUE;
    if (value > highest) [best, highest] = [item, value];
  }
  return best;
}
