import type { BasisData } from '../../policy/fitted/basis.js';
import { isCrisp, type Literal, literalAt } from '../../policy/fitted/literals.js';
import type { Meter } from '../../support/meter.js';
import { dot, GrowingCholesky } from './cholesky.js';
import { Column } from './column.js';

/** Ridge regression: each weight is pulled to 0 as by this many states. */
const RIDGE = 0.1;

/** A feature as its factors, in the order that they were added. */
export type Conjunction = readonly number[];

export interface Feature {
  readonly factors: Conjunction;
  readonly column: Column;
}

/** A feature that could be added, and what that would do. */
export interface Trial extends Feature {
  readonly row: Float64Array;
  /** The square of the part of it that the others cannot make. */
  readonly novelty: number;
}

/** Least squares on a fixed sample of states, to which features can be added one by one. */
export class Regression {
  readonly features: Feature[] = [];
  /** By factor. */
  readonly factorColumns: readonly Column[];
  private readonly cholesky = new GrowingCholesky();
  private readonly columns = new Map<string, Column>();
  private readonly keys = new Set<string>();

  constructor(
    readonly literals: readonly Literal[],
    readonly states: readonly Int32Array[],
    private readonly meter: Meter,
  ) {
    this.factorColumns = literals.flatMap((literal) =>
      [0, 1].map((isNegated) =>
        Column.of(
          states.length,
          (state) => Math.abs(isNegated - literalAt(literal, states[state][literal.variable])),
          isCrisp(literal),
        ),
      ),
    );
    this.columns.set(
      '',
      Column.of(states.length, () => 1, true),
    );
    this.add(this.trial([]));
  }

  has(factors: Conjunction): boolean {
    return this.keys.has(keyOf(factors));
  }

  columnOf(factors: Conjunction): Column {
    if (factors.length === 1) return this.factorColumns[factors[0]];
    return (
      this.columns.get(factors.join()) ??
      this.columnOf(factors.slice(0, -1)).times(this.factorColumns[factors.at(-1)!])
    );
  }

  trial(factors: Conjunction): Trial {
    const { features } = this;
    const column = this.columnOf(factors);
    const products = new Float64Array(features.length + 1);
    for (let at = 0; at < features.length; at++) products[at] = column.dot(features[at].column);
    products[features.length] = column.dot(column) + (factors.length > 0 ? RIDGE : 0);
    const row = this.cholesky.rowFor(products);
    this.meter.spend((features.length * (column.bits.length + features.length / 2)) / 48);
    return { factors, column, row, novelty: row[features.length] - RIDGE };
  }

  /** The trial must be the latest one. */
  add({ factors, column, row }: Trial): void {
    this.cholesky.add(row);
    this.features.push({ factors, column });
    this.columns.set(factors.join(), column);
    this.keys.add(keyOf(factors));
  }

  /** By feature. */
  fit(targets: Float64Array): Float64Array {
    return this.cholesky.solve(this.productsWith(targets));
  }

  /** The targets in an orthogonal basis: the square of entry f is what feature f adds to those before it. */
  coordinatesOf(targets: Float64Array): number[] {
    return [...this.cholesky.forward(this.productsWith(targets))];
  }

  /** The coordinate that a trial would get. */
  coordinateOf(
    { row, column }: Trial,
    targets: Float64Array,
    coordinates: readonly number[],
  ): number {
    const known = coordinates.length;
    return (
      (column.weigh(targets) - dot(row, new Float64Array(coordinates), known)) /
      Math.sqrt(row[known])
    );
  }

  predict(weights: Float64Array): Float64Array {
    const values = new Float64Array(this.states.length);
    weights.forEach((weight, at) => this.features[at].column.addTo(values, weight));
    return values;
  }

  /** The features as a tree, and each one's place in it. The tree also has their beginnings. */
  basis(): { data: BasisData; places: Int32Array } {
    interface Node {
      readonly children: Map<number, Node>;
      feature?: number;
    }
    const root: Node = { children: new Map() };
    this.features.forEach(({ factors }, feature) => {
      const descend = (node: Node, factor: number): Node =>
        node.children.get(factor) ??
        node.children.set(factor, { children: new Map() }).get(factor)!;
      factors.reduce(descend, root).feature = feature;
    });
    const [parents, factors]: number[][] = [[], []];
    const places = new Int32Array(this.features.length);
    const visit = (node: Node, parent: number, factor: number): void => {
      const place = parents.push(parent) - 1;
      factors.push(factor);
      if (node.feature !== undefined) places[node.feature] = place;
      for (const [own, child] of node.children) visit(child, place, own);
    };
    visit(root, 0, 0);
    return { data: { literals: this.literals, parents, factors }, places };
  }

  private productsWith(targets: Float64Array): Float64Array {
    const { features } = this;
    const products = new Float64Array(features.length);
    let work = features.length ** 2;
    for (let at = 0; at < features.length; at++) {
      products[at] = features[at].column.weigh(targets);
      work += features[at].column.members.length;
    }
    this.meter.spend(work / 48);
    return products;
  }
}

function keyOf(factors: Conjunction): string {
  return [...factors].sort((a, b) => a - b).join();
}
