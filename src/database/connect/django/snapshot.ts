import type { Value } from "./values.ts";

/** Notes what these variables hold, down through dicts and lists. `restore` puts it back in place, so aliases last. */
export function snapshot(roots: Map<string, Value>[]): { size: number; restore(): void } {
  const undo: (() => void)[] = [];
  const seen = new Set<Value>(roots.map((entries) => ({ is: "dict", entries, rest: [] })));
  let size = 0;
  for (const value of seen) {
    let inner: Value[] = value.is === "either" ? value.options : [];
    if (value.is === "list") {
      const before = { ...value, items: [...value.items] };
      undo.push(() => Object.assign(value, before));
      inner = value.items;
    } else if (value.is === "dict") {
      const [entries, rest] = [[...value.entries], [...value.rest]];
      undo.push(() => {
        value.entries.clear();
        for (const [key, entry] of entries) value.entries.set(key, entry);
        value.rest = rest;
      });
      inner = [...value.entries.values(), ...rest];
    }
    size += inner.length;
    for (const item of inner) if (item.is !== "constant") seen.add(item);
  }
  return {
    size,
    restore() {
      for (const step of undo) step();
    },
  };
}
