import type { List, Model } from "../../src/model.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import type { Range, Shapes } from "../algebra/indexed.js";

/**
 * A model with every formula read into one graph: what the language hands to the rest of the compiler. Formulas are in
 * the inner variables, which a run integrates. These are the variables that users see, unless there is a `legendre`.
 */
export interface Problem {
  /** The checked model as plain JSON data, with its name filled in. */
  readonly model: Model & { readonly name: string };
  readonly graph: Graph;
  /**
   * graph.name("variable", i, label): the coordinates and then the momenta or velocities, or the model's `variables`.
   */
  readonly variables: readonly Name[];
  /** graph.name("variable", variables.length, "t") */
  readonly time: Name;
  /** graph.name("parameter", i, label), in the order of `model.parameters`. */
  readonly parameters: readonly Name[];
  /** A variable or a parameter may be an array. What is listed for it below is then a formula for all its entries. */
  readonly shapes: Shapes;
  /** The formulas as the model has them, each with the loops around it, for the check of their indices. */
  readonly uses: readonly { readonly where: string; readonly value: Expr; readonly ranges: readonly Range[] }[];
  /** The starts that the model gives as lists. */
  readonly lists: Readonly<Record<string, List>>;
  readonly canonical: boolean;
  /** {variables[i], variables[j]}, each pair once. A canonical model has {q, p} = 1 for each pair. */
  readonly brackets: readonly (readonly [i: number, j: number, value: Expr])[];
  /** What generates motion through the brackets. Zero if nothing does. */
  readonly hamiltonian: Expr;
  /** In the shown variables. */
  readonly lagrangian?: Expr;
  /** ∂L/∂v, if a run integrates the velocities. Their equations hold only while these are continuous. */
  readonly momenta?: readonly Expr[];
  /** What a run reports: H, or Jacobi's integral of L. Undefined if the model has neither. */
  readonly energy: Expr | undefined;
  /** Added to the motion from H: forces and rates, and the whole motion of a Lagrangian that is not quadratic. */
  readonly rates: ReadonlyMap<Name, Expr>;
  /** The model has forces or rates of its own. */
  readonly forced: boolean;
  /** The energy's rate of change along the motion, apart from jumps. */
  readonly power: Expr;
  /**
   * If L is quadratic in the velocities, the inner variables are the coordinates and momenta, though they keep the
   * labels of the velocities. Each list has an entry for each variable.
   */
  readonly legendre?: {
    /** The inner variables, in the shown ones. */
    readonly toMomenta: readonly Expr[];
    /** The shown variables, in the inner ones. */
    readonly toVelocities: readonly Expr[];
    /** The motion from H as q̇ = v and ṗ = ∂L/∂q, which is far shorter than the derivatives of H. */
    readonly field: readonly Expr[];
    /** The same system in the shown variables, by Lagrange's equations. */
    readonly inVelocities: () => Problem;
  };
  /** Only in the variational equations of another problem. H, brackets and rates then describe that one's motion. */
  readonly variation?: {
    readonly primal: Problem;
    /** The tangent of each variable or parameter that has one. */
    readonly seeds: ReadonlyMap<Name, Name>;
    readonly tangentOf: (expr: Expr) => Expr;
    /** The rate of each variable that is no tangent, and of the time. */
    readonly field: ReadonlyMap<Name, Expr>;
  };
  /** The start of each shown variable. It may read the starts of others. */
  readonly initial: readonly Expr[];
  /** The indices of the variables, each after those whose starts it reads. */
  readonly startOrder: readonly number[];
  readonly observables: readonly { readonly name: string; readonly value: Expr }[];
  /** `a > b` and `a = b` have the indicator a − b, and `a < b` has b − a. `bothWays` marks an equation. */
  readonly events: readonly {
    readonly name: string;
    readonly indicator: Expr;
    readonly bothWays: boolean;
    /** A number n stops at the nth time. */
    readonly stop: boolean | number;
    /** Only the ends of steps are looked at, so the indicator needs no series. */
    readonly isCoarse?: boolean;
    /** Positive where the event's `if` holds. */
    readonly condition?: Expr;
    /** New values, from the values before the event. */
    readonly set?: ReadonlyMap<Name, Expr>;
  }[];
  /** The model's own, then those that the compiler has found. A run that reaches a `fatal` one fails. */
  readonly singularities: readonly {
    readonly when: string;
    readonly advice: string;
    readonly indicator: Expr;
    readonly fatal?: boolean;
  }[];
  /** The named formulas without arguments, so that printed equations can use their names. */
  readonly definitions: ReadonlyMap<string, Expr>;
  /** Each first derivative that a `diff` asked for, to be checked numerically. */
  readonly derivatives: readonly { readonly of: Expr; readonly by: Name; readonly is: Expr }[];
}
