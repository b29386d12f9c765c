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

/** What `flatMap` gives, several times faster on long lists. */
export function concatBy<Item, Part>(items: Item[], partsOf: (item: Item) => Part[]): Part[] {
  const all: Part[] = [];
  for (const item of items) for (const part of partsOf(item)) all.push(part);
  return all;
}

/** Where an id stands in items that are ordered by it; -1 if it does not. */
export function indexOfId(items: { id: number }[], id: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((items[middle]?.id ?? 0) < id) low = middle + 1;
    else high = middle;
  }
  return items[low]?.id === id ? low : -1;
}
