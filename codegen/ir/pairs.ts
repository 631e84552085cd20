import { remember, tally } from "../algebra/lists.js";

/** Longer products are rare, and their pairs many. */
const LONGEST = 12;

/**
 * Finds the multiplications that several products have in common. In each round every product replaces its most
 * popular pair of factors with `join` of the two, until no pair occurs twice. Returns what is left of each product.
 */
export function sharePairs<T>(products: readonly (readonly T[])[], join: (a: T, b: T) => T): (readonly T[])[] {
  const ids = new Map<T, number>();
  const joined = new Map<number, T>();
  const pairsOf = (factors: readonly T[]): { key: number; a: T; b: T }[] => {
    if (factors.length > LONGEST) return [];
    const id = factors.map((factor) => remember(ids, factor, () => ids.size));
    return factors.flatMap((a, i) =>
      factors.slice(0, i).map((b, j) => ({ key: Math.max(id[i], id[j]) * 2 ** 26 + Math.min(id[i], id[j]), a, b })),
    );
  };

  const results = [...products];
  for (let changed = true; changed;) {
    changed = false;
    const pairs = results.map(pairsOf);
    const popularity = tally(pairs.flatMap((of) => of.map(({ key }) => key)));
    const worth = (key: number): number => popularity.get(key)! + (joined.has(key) ? products.length : 0);
    pairs.forEach((candidates, i) => {
      const [best] = candidates.sort((x, y) => worth(y.key) - worth(x.key) || x.key - y.key);
      if (!best || worth(best.key) < 2) return;
      const both = remember(joined, best.key, () => join(best.b, best.a));
      results[i] = [...results[i].filter((factor) => factor !== best.a && factor !== best.b), both];
      changed = true;
    });
  }
  return results;
}
