// The keys of a model that speak of arrays: "q[1..N]" declares one, and "q[i]" or "q[1]" gives it a formula.
import type { Model } from "../../src/model.js";
import type { Expr, Name } from "../algebra/graph.js";
import { entry, isIndexed, loopIndex, siteOf, sitesOf, whereEqual } from "../algebra/indexed.js";
import { walk } from "../algebra/walk.js";
import { isName } from "./names.js";
import type { Problem } from "./problem.js";
import type { Scope } from "./scope.js";
import { clip, quote } from "./source.js";

/** The parts of a list, cut at the commas that are outside all brackets. */
export function cutAtCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const letter of text) {
    depth += Number("([{".includes(letter)) - Number(")]}".includes(letter));
    if (letter === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += letter;
  }
  return parts.map((part) => part.trim());
}

/** "u[i, j]" is ["u", "i", "j"], and "x" is ["x"]. */
export function cutKey(key: string): string[] {
  const [, name, inside] = /^([^[]+)\[(.*)\]\s*$/s.exec(key) ?? [];
  return name ? [name.trim(), ...cutAtCommas(inside.replace(/\]\s*\[/, ","))] : [key];
}

export function sameShape({ shapes }: Pick<Scope, "shapes">, a: Name, b: Name): boolean {
  const [first, second] = [a, b].map((name) => (shapes.get(name) ?? []).flatMap(({ from, to }) => [from.id, to.id]));
  return first.join() === second.join();
}

/** What a key such as "u[1, j]" names: a variable, the names of its free indices, and its other indices. */
export interface Key {
  readonly variable: Name;
  readonly free: ReadonlyMap<string, Name>;
  readonly indices: readonly Expr[];
}

export function readKey(scope: Scope, section: string, key: string): Key {
  const { graph } = scope;
  const [name, ...given] = cutKey(key);
  const [where, variable] = [`${section}.${clip(key)}`, scope.variable(section, name)];
  const sites = (scope.shapes.get(variable) ?? []).map((_, i) => loopIndex(graph, i));
  const all = sites.length === 0 ? name : `${name}[${sites.map(({ label }) => label).join(", ")}]`;
  if ((given.length > 0 && given.length !== sites.length) || given.some((text) => text.includes(".."))) {
    scope.refuse(
      where,
      `write ${quote(all)}${sites.length > 0 ? ", with a number or a parameter for one entry" : ""}.`,
    );
  }
  const free = new Map<string, Name>();
  given.forEach((text, i) => isName(text) && !scope.knows(text) && !free.has(text) && free.set(text, sites[i]));
  const indices = sites.map((site, i) => (given[i] ? scope.formula(scope.source(where, given[i]), free) : site));
  if (indices.some((index, i) => index !== sites[i] && walk([index]).includes(sites[i]))) {
    scope.refuse(where, `an index of a key is a plain name, as in ${quote(all)}, or else fixed.`);
  }
  scope.use(where, entry(graph, variable, indices), sitesOf(graph, scope.shapes.get(variable)));
  return { variable, free, indices };
}

/**
 * A formula for each of some variables. That of an array is for all its entries. A key for fewer entries overrides
 * one for more, and entries without a key are 0, or with `keep` they are themselves.
 */
export function readByVariable(
  scope: Scope,
  section: string,
  formulas: Model["initial"] = {},
  keep = false,
): Map<Name, Expr> {
  const { graph, shapes } = scope;
  const seen = new Set<Expr>();
  const read = Object.entries(formulas).map(([key, formula]) => {
    const [where, { variable, free, indices }] = [`${section}.${clip(key)}`, readKey(scope, section, key)];
    const target = entry(graph, variable, indices);
    if (seen.has(target)) scope.refuse(where, `"${variable.label}" is given twice. Remove one.`);
    seen.add(target);
    const sites = sitesOf(graph, shapes.get(variable));
    const fixed = indices.filter((index, i) => index !== sites[i].index).length;
    if (typeof formula === "object") {
      if (sites.length === 0 || fixed > 0) scope.refuse(where, "only a whole array takes a list. Give one value.");
      scope.lists[variable.label] = formula;
    }
    const value = typeof formula === "object" ? graph.zero : scope.formula(scope.source(where, formula), free);
    scope.use(where, value, sites);
    return { variable, indices, fixed, value, where };
  });
  const values = new Map<Name, Expr>();
  for (const { variable, indices, fixed, value, where } of read.sort((a, b) => a.fixed - b.fixed)) {
    if (fixed > 0 && section === "initial" && Object.hasOwn(scope.lists, variable.label)) {
      scope.refuse(where, `"${variable.label}" has a list already. Change the entry there.`);
    }
    const others = values.get(variable) ?? (keep ? siteOf(graph, shapes, variable) : graph.zero);
    const site = indices.map((_, i) => loopIndex(graph, i));
    values.set(variable, whereEqual(graph, site, indices, value, others));
  }
  return values;
}

/** Whether the model's kernels need loops. */
export function hasLoops({ shapes, uses }: Pick<Problem, "shapes" | "uses">): boolean {
  return shapes.size > 0 || walk(uses.map(({ value }) => value)).some(isIndexed);
}
