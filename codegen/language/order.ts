import { walk } from "../algebra/walk.js";

interface Entry<T> {
  readonly item: T;
  args: Entry<T>[];
  visit: number;
}

/** Gets a cycle, whose last member is its first, and a way to print it as a → b → a. */
type RefuseCycle<T> = (cycle: readonly T[], path: (nameOf: (item: T) => string) => string) => never;

/** The items and all that they use, each after what it uses. */
export function inOrderOfUse<T>(items: Iterable<T>, uses: (item: T) => Iterable<T>, refuse: RefuseCycle<T>): T[] {
  const entries = new Map<T, Entry<T>>();
  const entryOf = (item: T): Entry<T> =>
    entries.get(item) ?? entries.set(item, { item, args: [], visit: 0 }).get(item)!;
  for (const item of items) entryOf(item);
  for (const entry of entries.values()) entry.args = [...uses(entry.item)].map(entryOf);

  const done = new Set<Entry<T>>();
  const waitsFor = (entry: Entry<T>): Entry<T> | undefined => entry.args.find((used) => !done.has(used));
  for (let entry of walk(entries.values())) {
    if (!waitsFor(entry)) {
      done.add(entry);
      continue;
    }
    // Each entry on the way here waits for another, so following them comes round.
    const trail = new Set<Entry<T>>();
    for (; !trail.has(entry); entry = waitsFor(entry)!) trail.add(entry);
    const cycle = [...[...trail].slice([...trail].indexOf(entry)), entry].map(({ item }) => item);
    refuse(cycle, (nameOf) => {
      const names = cycle.map(nameOf);
      if (names.length > 20) names.splice(10, names.length - 20, "…");
      return names.join(" → ");
    });
  }
  return [...done].map(({ item }) => item);
}
