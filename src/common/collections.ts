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

/** By index, like `maxBy`: an iterator is slow until V8 has optimised the loop, and most runs end before that. */
export function sumBy<Item>(items: readonly Item[], measure: (item: Item) => number | null): number {
  let sum = 0;
  for (let at = 0; at < items.length; at++) sum += measure(items[at] as Item) ?? 0;
  return sum;
}

/** The first of the items with the highest value. */
export function maxBy<Item>(items: readonly Item[], measure: (item: Item) => number | null): Item | undefined {
  let best: Item | undefined;
  let highest = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < items.length; at++) {
    const value = measure(items[at] as Item) ?? -Number.MAX_VALUE;
    if (value > highest) {
      best = items[at];
      highest = value;
    }
  }
  return best;
}

/** What `flatMap` gives, several times faster on long lists. */
export function concatBy<Item, Part>(items: Item[], partsOf: (item: Item) => Part[]): Part[] {
  if (items.length === 1) return partsOf(items[0] as Item).slice();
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
