import { FlatGraph } from './flat-graph.js';

export type Combiner = (a: number, b: number) => number;

export const LEAF = -1;

/**
 * A family of functions from finite variables to numbers, each held as a graph of type `G`.
 * Variables and their values are numbered from zero.
 */
export abstract class FunctionGraphs<G> {
  /** @param sizes The number of values of each variable. */
  constructor(readonly sizes: Int32Array) {}

  abstract constant(value: number): G;
  /** Equals `children[i]` where the variable has value i. The children may test any variable. */
  abstract branch(variable: number, children: readonly G[]): G;
  abstract apply(combine: Combiner, f: G, g: G): G;
  abstract map(f: G, change: (value: number) => number): G;
  abstract restrict(f: G, variable: number, index: number): G;
  abstract add(f: G, g: G): G;
  abstract max(f: G, g: G): G;
  /**
   * `weight · f + (1 − weight) · g`. Where the weight is 1 or 0 the other function is ignored, even
   * if it is not finite, so this is also if-then-else.
   */
  abstract mix(weight: G, f: G, g: G): G;

  /** The variable that the root tests, or `LEAF`. */
  abstract variableOf(f: G): number;
  abstract childOf(f: G, index: number): G;
  abstract valueOf(leaf: G): number;

  /** Call it after a meter has stopped an operation, before the next one. */
  abstract recover(): void;

  subtract(f: G, g: G): G {
    return this.apply((a, b) => a - b, f, g);
  }

  /** 1 where `f ≥ g − tolerance`, and 0 elsewhere. */
  nearlyReaches(f: G, g: G, tolerance: number): G {
    return this.apply((a, b) => (a >= b - tolerance ? 1 : 0), f, g);
  }

  sumOut(f: G, variable: number): G {
    return this.cofactors(f, variable).reduce((sum, part) => this.add(sum, part));
  }

  /** Puts a graph in the place of each leaf. */
  replaceLeaves(f: G, replace: (value: number) => G): G {
    const done = new Map<G, G>();
    const visit = (node: G): G => {
      let result = done.get(node);
      if (result !== undefined) return result;
      const variable = this.variableOf(node);
      if (variable === LEAF) result = replace(this.valueOf(node));
      else {
        const children: G[] = [];
        for (let i = 0; i < this.sizes[variable]; i++) children.push(visit(this.childOf(node, i)));
        result = this.branch(variable, children);
      }
      done.set(node, result);
      return result;
    };
    return visit(f);
  }

  /** The function restricted to each value of a variable. */
  cofactors(f: G, variable: number): G[] {
    return Array.from({ length: this.sizes[variable] }, (_, i) => this.restrict(f, variable, i));
  }

  /** Inner nodes and leaves. */
  size(f: G): number {
    return this.freeze(f).size;
  }

  /** An assignment whose value is wanted, with 0 for the variables that do not matter. */
  find(f: G, isWanted: (value: number) => boolean): Int32Array | undefined {
    const assignment = new Int32Array(this.sizes.length);
    const failed = new Set<G>();
    const search = (node: G): boolean => {
      const variable = this.variableOf(node);
      if (variable === LEAF) return isWanted(this.valueOf(node));
      if (failed.has(node)) return false;
      for (let index = 0; index < this.sizes[variable]; index++) {
        if (!search(this.childOf(node, index))) continue;
        assignment[variable] = index;
        return true;
      }
      failed.add(node);
      return false;
    };
    return search(f) ? assignment : undefined;
  }

  /** A copy that outlives this family, with one leaf for each distinct value. */
  freeze(f: G): FlatGraph {
    const cells: number[] = [];
    const leaves = new Map<number, number>();
    const offsets = new Map<G, number>();
    const copy = (node: G): number => {
      const variable = this.variableOf(node);
      if (variable === LEAF) {
        const value = this.valueOf(node);
        if (!leaves.has(value)) leaves.set(value, ~leaves.size);
        return leaves.get(value)!;
      }
      if (!offsets.has(node)) {
        const children: number[] = [];
        for (let i = 0; i < this.sizes[variable]; i++) children.push(copy(this.childOf(node, i)));
        offsets.set(node, cells.length);
        cells.push(variable);
        for (const child of children) cells.push(child);
      }
      return offsets.get(node)!;
    };
    const root = copy(f);
    return new FlatGraph(
      this.sizes,
      Int32Array.from(cells),
      Float64Array.from(leaves.keys()),
      root,
    );
  }

  /** The function of a flat graph, whatever order that tests its variables in. */
  thaw(flat: FlatGraph): G {
    const leaves = Array.from(flat.leaves, (value) => this.constant(value));
    const nodes = new Map<number, G>();
    const resolve = (node: number): G => (node < 0 ? leaves[~node] : nodes.get(node)!);
    for (let node = 0; node < flat.cells.length; node = flat.after(node)) {
      const children = Array.from(flat.childrenOf(node), resolve);
      nodes.set(node, this.branch(flat.variableOf(node), children));
    }
    return resolve(flat.root);
  }
}
