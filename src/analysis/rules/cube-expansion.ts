import type { FlatGraph } from '../../graph/flat-graph.js';
import { type Cube, conditionOf, joined } from './cube.js';
import type { WorkLimit } from './work-limit.js';

/** The leaves for the on-set and the off-set. Any other leaf marks a state that does not matter. */
export const WANTED = 1;
export const FORBIDDEN = -1;

/** Finds large cubes of states that hold wanted ones and no forbidden one, in an ordered graph. */
export class CubeExpansion {
  /** By node: the query that saw it last, and its result then. */
  private readonly seenBy: Int32Array;
  private readonly results: Float64Array;
  private query = 0;
  private steps = 0;
  private cube: Cube = [];
  private shares?: Float64Array;

  constructor(
    private readonly graph: FlatGraph,
    private readonly work: WorkLimit,
  ) {
    this.seenBy = new Int32Array(graph.cells.length);
    this.results = new Float64Array(graph.cells.length);
    work.spend(graph.cells.length / 4);
  }

  /** The share of all states that are wanted and in the cube. Above 0 if there is any. */
  gain(cube: Cube): number {
    this.begin(cube);
    return this.share(this.graph.root);
  }

  isSafe(cube: Cube): boolean {
    this.begin(cube);
    return !this.reaches(this.graph.root, FORBIDDEN);
  }

  /** The smallest cube around two, if it is safe. */
  safeJoin(cube: Cube, other: Cube): Cube | undefined {
    this.steps += cube.reduce((sum, values) => sum + 1 + (values?.length ?? 0), 0);
    const both = joined(cube, other);
    return this.isSafe(both) ? both : undefined;
  }

  /** The path to a wanted state, drawn by `random`, which gives numbers from 0 to below 1. */
  seed(random: () => number): Cube {
    const { graph } = this;
    if (!this.shares) {
      this.gain([]);
      this.shares = this.results.slice();
    }
    const { shares } = this;
    const shareOf = (node: number): number =>
      node < 0 ? Number(graph.leaves[~node] === WANTED) : shares[node];
    const cube: Cube = new Array(graph.sizes.length).fill(undefined);
    for (let node = graph.root; node >= 0;) {
      const children = graph.childrenOf(node);
      let rest = random() * children.reduce((sum, child) => sum + shareOf(child), 0);
      let chosen = 0;
      for (let value = 0; value < children.length && rest >= 0; value++) {
        if (shareOf(children[value]) > 0) chosen = value;
        rest -= shareOf(children[value]);
      }
      (cube[graph.variableOf(node)] = new Uint8Array(children.length))[chosen] = 1;
      this.steps += children.length;
      node = children[chosen];
    }
    return cube;
  }

  /** Drops the conditions that a safe cube can do without, trying them in this order. */
  loosen(cube: Cube, variables: readonly number[]): void {
    for (const variable of variables) {
      const values = cube[variable];
      if (!values) continue;
      cube[variable] = undefined;
      if (!this.isSafe(cube)) cube[variable] = values;
    }
  }

  /** Makes a safe cube prime: it can then take in no other value. */
  expand(cube: Cube, variables: readonly number[]): void {
    this.loosen(cube, variables);
    for (const variable of variables) {
      if (cube[variable] && cube[variable].length > 2)
        cube[variable] = this.safeValues(cube, variable);
    }
  }

  /** All the values that one condition of a safe cube may let in. */
  safeValues(cube: Cube, variable: number): Uint8Array {
    return this.valuesThatReach(FORBIDDEN, cube, variable).map((reaches) => 1 - reaches);
  }

  /** The values of one condition without which the cube would lose a wanted state. */
  neededValues(cube: Cube, variable: number): Uint8Array {
    const found = this.valuesThatReach(WANTED, cube, variable);
    return cube[variable]?.map((isIn, value) => isIn & found[value]) ?? found;
  }

  /** The smallest cube around the wanted states. */
  bounds(): Cube {
    const { graph } = this;
    const tested = new Set<number>();
    for (let node = 0; node < graph.cells.length; node = graph.after(node)) {
      tested.add(graph.variableOf(node));
    }
    return Array.from(graph.sizes, (_, variable) =>
      tested.has(variable) ? conditionOf(this.neededValues([], variable)) : undefined,
    );
  }

  /** 1 for each value that, as the variable's condition, would put such a leaf in the cube. */
  private valuesThatReach(leaf: number, cube: Cube, variable: number): Uint8Array {
    const { cells, sizes, leaves, root } = this.graph;
    const found = new Uint8Array(sizes[variable]);
    this.steps += found.length;
    this.begin(cube);
    // Here a node's result says whether it reaches the leaf without testing the variable.
    const bypasses = (node: number): boolean => {
      if (node < 0) return leaves[~node] === leaf;
      if (this.seenBy[node] === this.query) return this.results[node] > 0;
      const tested = cells[node];
      const values = cube[tested];
      let result = false;
      for (let value = 0; value < sizes[tested] && !result; value++) {
        const child = cells[node + 1 + value];
        if (tested === variable) found[value] ||= Number(this.reaches(child, leaf));
        else if (!values || values[value]) result = bypasses(child);
      }
      return this.record(node, Number(result)) > 0;
    };
    return bypasses(root) ? found.fill(1) : found;
  }

  private begin(cube: Cube): void {
    this.work.spend(1 + this.steps / 8);
    this.steps = 0;
    this.query++;
    this.cube = cube;
  }

  private record(node: number, result: number): number {
    this.steps += this.graph.sizes[this.graph.cells[node]];
    this.seenBy[node] = this.query;
    return (this.results[node] = result);
  }

  private reaches(node: number, leaf: number): boolean {
    const { cells, sizes, leaves } = this.graph;
    if (node < 0) return leaves[~node] === leaf;
    if (this.seenBy[node] === this.query) return this.results[node] > 0;
    const size = sizes[cells[node]];
    const values = this.cube[cells[node]];
    let result = false;
    for (let value = 0; value < size && !result; value++) {
      if (!values || values[value]) result = this.reaches(cells[node + 1 + value], leaf);
    }
    return this.record(node, result ? 1 : 0) > 0;
  }

  private share(node: number): number {
    const { cells, sizes, leaves } = this.graph;
    if (node < 0) return leaves[~node] === WANTED ? 1 : 0;
    if (this.seenBy[node] === this.query) return this.results[node];
    const size = sizes[cells[node]];
    const values = this.cube[cells[node]];
    let sum = 0;
    for (let value = 0; value < size; value++) {
      if (!values || values[value]) sum += this.share(cells[node + 1 + value]);
    }
    // A thousand variables would round a single state's share to 0.
    return this.record(node, sum > 0 ? sum / size || Number.MIN_VALUE : 0);
  }
}
