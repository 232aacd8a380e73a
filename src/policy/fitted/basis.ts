import type { Literal } from './literals.js';

/**
 * Features of the state, each an earlier one times a *factor*: literal l as the factor 2l, or 1 minus
 * it as 2l + 1. Feature 0 is the constant 1. No feature has a variable twice, so where next values are
 * independent its expectation is the product of its factors'.
 */
export interface BasisData {
  readonly literals: readonly Literal[];
  /** By feature. Each is followed at once by all that extend it. */
  readonly parents: readonly number[];
  readonly factors: readonly number[];
}

/** Some features and a number for each. */
export class SparseVector {
  readonly features: Int32Array;
  readonly values: Float64Array;
  length = 0;

  constructor(capacity: number) {
    this.features = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  dot(weights: Float64Array): number {
    const { features, values, length } = this;
    let sum = 0;
    for (let at = 0; at < length; at++) sum += values[at] * weights[features[at]];
    return sum;
  }
}

/** Computes the features from the factors, and how they change when a few variables do. */
export class Basis {
  readonly count: number;
  /** By factor. The caller sets them. */
  readonly means: Float64Array;
  /** The features that `evaluate` found not to be 0. */
  readonly active: SparseVector;
  /** What `addChange` has gathered since `clearChange`. */
  readonly change: SparseVector;
  private readonly parents: Int32Array;
  private readonly factors: Int32Array;
  /** By feature: the first after it that does not extend it. */
  private readonly ends: Int32Array;
  /** By variable: the features whose own factor is of it. */
  private readonly byVariable: Int32Array[];
  private readonly values: Float64Array;
  private readonly changed: Float64Array;
  /** By feature: its place in `change`, plus 1. */
  private readonly places: Int32Array;

  private readonly isChanged: Uint8Array;
  private readonly variableOf: Int32Array;

  constructor({ literals, parents, factors }: BasisData, variableCount: number) {
    const count = (this.count = parents.length);
    this.parents = new Int32Array(parents);
    this.factors = new Int32Array(factors);
    this.ends = this.parents.map((_, feature) => feature + 1);
    for (let feature = count - 1; feature > 0; feature--)
      this.ends[parents[feature]] = Math.max(this.ends[parents[feature]], this.ends[feature]);
    this.variableOf = this.factors.map((factor, feature) =>
      feature === 0 ? variableCount : literals[factor >> 1].variable,
    );
    const lists = Array.from({ length: variableCount + 1 }, (): number[] => []);
    this.variableOf.forEach((variable, feature) => lists[variable].push(feature));
    this.byVariable = lists.map((list) => new Int32Array(list));
    this.means = new Float64Array(2 * literals.length);
    [this.active, this.change] = [new SparseVector(count), new SparseVector(count)];
    [this.values, this.changed] = [new Float64Array(count), new Float64Array(count)];
    this.places = new Int32Array(count);
    this.isChanged = new Uint8Array(variableCount + 1);
  }

  evaluate(): SparseVector {
    const { values, parents, factors, ends, means, active, count } = this;
    values.fill(0);
    values[0] = active.values[0] = 1;
    let length = 1;
    for (let feature = 1; feature < count;) {
      const value = values[parents[feature]] * means[factors[feature]];
      if (value === 0) {
        feature = ends[feature];
        continue;
      }
      active.features[length] = feature;
      values[feature++] = active.values[length++] = value;
    }
    active.length = length;
    return active;
  }

  clearChange(): void {
    const { change, places } = this;
    for (let at = 0; at < change.length; at++) places[change.features[at]] = 0;
    change.length = 0;
  }

  /** Adds a multiple of the difference from the last `evaluate`, now that the means of some variables are others. */
  addChange(variables: Int32Array, count: number, weight: number): void {
    const { byVariable, isChanged, parents, variableOf } = this;
    for (let at = 0; at < count; at++) isChanged[variables[at]] = 1;
    for (let at = 0; at < count; at++) {
      const roots = byVariable[variables[at]];
      for (let i = 0; i < roots.length; i++) {
        const root = roots[i];
        if (this.values[parents[root]] === 0) continue;
        // One that extends another changed feature is reached from there.
        let above = count > 1 ? parents[root] : 0;
        while (above > 0 && !isChanged[variableOf[above]]) above = parents[above];
        if (above === 0) this.recompute(root, weight);
      }
    }
    for (let at = 0; at < count; at++) isChanged[variables[at]] = 0;
  }

  private recompute(root: number, weight: number): void {
    const { values, changed, parents, factors, ends, means, change, places } = this;
    changed[parents[root]] = values[parents[root]];
    for (let feature = root; feature < ends[root];) {
      const value = (changed[feature] = changed[parents[feature]] * means[factors[feature]]);
      const old = values[feature];
      if (value !== old) {
        if (places[feature] === 0) {
          change.features[change.length] = feature;
          change.values[change.length] = 0;
          places[feature] = ++change.length;
        }
        change.values[places[feature] - 1] += weight * (value - old);
      }
      feature = value === 0 && old === 0 ? ends[feature] : feature + 1;
    }
  }
}
