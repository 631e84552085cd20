// The order conditions of Runge–Kutta–Nyström methods for q'' = f(q): Hairer, Nørsett and Wanner, Solving Ordinary
// Differential Equations I, II.14.
import { expect, test } from "vitest";
import { nystrom } from "../../../src/methods/coefficients.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The nodes c and weights b of a splitting as such a method. Its matrix is a(i, j) = b(j)·(c(i) − c(j)) for j < i. */
function tableauOf({ drift, kick }) {
  const drifts = drift.length > kick.length ? drift : [0, ...drift];
  return { b: kick, c: kick.map((_, i) => sum(drifts.slice(0, i + 1))) };
}

/**
 * The special Nyström trees of each order up to the given one. A tree is a derivative of f applied to branches, each
 * the velocity or a smaller tree integrated twice. It has its weight at each stage, and the exact solution's: a
 * coefficient times t^(order − 1).
 */
function treesUpTo(highest, { b, c }) {
  const branches = [{ order: 1, weights: c, exact: 1 }];
  const grow = (tree, order, first) =>
    tree.order === order
      ? [tree]
      : branches.flatMap((branch, k) => {
          if (k < first || tree.order + branch.order > order) return [];
          const weights = tree.weights.map((weight, i) => weight * branch.weights[i]);
          return grow({ order: tree.order + branch.order, weights, exact: tree.exact * branch.exact }, order, k);
        });
  return Array.from({ length: highest }, (_, k) => {
    const order = k + 1;
    const trees = grow({ order: 1, weights: c.map(() => 1), exact: 1 }, order, 0);
    for (const tree of trees) {
      const weights = c.map((node, i) =>
        sum(tree.weights.slice(0, i).map((weight, j) => b[j] * (node - c[j]) * weight)),
      );
      branches.push({ order: order + 1, weights, exact: tree.exact / (order * (order + 1)) });
    }
    return trees;
  });
}

/** For each order, the largest defect of the conditions on the velocity, relative to their right-hand sides. */
function defects(set, highest) {
  const tableau = tableauOf(set);
  return treesUpTo(highest, tableau).map((trees) =>
    Math.max(
      ...trees.map(({ order, weights, exact }) =>
        Math.abs((sum(weights.map((weight, i) => tableau.b[i] * weight)) * order) / exact - 1),
      ),
    ),
  );
}

test("the trees are as many as the book counts", () => {
  expect(treesUpTo(10, tableauOf(nystrom[4])).map((trees) => trees.length)).toEqual([
    1, 1, 2, 3, 6, 10, 20, 36, 72, 137,
  ]);
});

// Where the drifts add up to 1, the conditions on the position follow from those on the velocity.
test.each([4, 6, 8])("the Nyström set of order %i meets every condition up to that order, and no further", (order) => {
  const found = defects(nystrom[order], order + 1);
  expect(sum(nystrom[order].drift)).toBeCloseTo(1, 14);
  expect(Math.max(...found.slice(0, order))).toBeLessThan(1e-13);
  expect(found[order]).toBeGreaterThan(1e-6);
});

test("the set of order 8 has 23 stages", () => {
  expect(nystrom[8].kick).toHaveLength(23);
});
