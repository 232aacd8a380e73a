import type { Diagram, Diagrams } from './diagrams.js';
import type { FlatGraph } from './flat-graph.js';
import { HEADER, LEAF_LEVEL, ONE, ZERO } from './node-store.js';

/** Operations on sets, which are diagrams whose leaves are 0 and 1. */
export class SetOperations {
  private readonly productTag: number;
  private readonly simplifyTag: number;
  private readonly unionTag: number;

  constructor(private readonly diagrams: Diagrams) {
    this.productTag = diagrams.newTag();
    this.simplifyTag = diagrams.newTag();
    this.unionTag = diagrams.newTag();
  }

  union(f: Diagram, g: Diagram): Diagram {
    if (f === ONE || g === ZERO || f === g) return f;
    if (g === ONE || f === ZERO) return g;
    const { diagrams } = this;
    const known = diagrams.cache.get(f, g, this.unionTag);
    if (known !== 0) return known;

    const { cells, arities } = diagrams.store;
    const level = Math.min(cells[f], cells[g]);
    const start = diagrams.pendingEnd;
    diagrams.pendingEnd += arities[level];
    for (let i = 0; i < arities[level]; i++) {
      diagrams.pending[start + i] = this.union(
        cofactor(cells, f, level, i),
        cofactor(cells, g, level, i),
      );
    }
    return diagrams.cache.put(f, g, this.unionTag, diagrams.finishNode(level, start));
  }

  intersection(f: Diagram, g: Diagram): Diagram {
    return this.diagrams.mix(f, g, ZERO);
  }

  without(f: Diagram, g: Diagram): Diagram {
    return this.diagrams.mix(g, ZERO, f);
  }

  /**
   * Returns an operation: the intersection of two sets, projected off some variables. Each of the
   * `raised` variables then takes the place of the one just above it, which must be gone by then.
   */
  projection(
    removed: readonly number[],
    raised: readonly number[] = [],
  ): (f: Diagram, g: Diagram) => Diagram {
    const { levels } = this.diagrams;
    const plan: Projection = {
      tag: removed.length + raised.length === 0 ? this.productTag : this.diagrams.newTag(),
      removed: new Set(removed.map((variable) => levels[variable])),
      raised: new Set(raised.map((variable) => levels[variable])),
      lowest: Math.max(-1, ...[...removed, ...raised].map((variable) => levels[variable])),
    };
    return (f, g) => this.project(f, g, plan);
  }

  /** A function that agrees with `f` on a set that is not empty, and is usually smaller. */
  simplify(f: Diagram, care: Diagram): Diagram {
    const { diagrams } = this;
    const { cells, arities } = diagrams.store;
    if (care === ONE || cells[f] === LEAF_LEVEL) return f;
    const known = diagrams.cache.get(f, care, this.simplifyTag);
    if (known !== 0) return known;

    const level = Math.min(cells[f], cells[care]);
    if (cells[f] > level) {
      let anyValue = ZERO;
      for (let i = 0; i < arities[level]; i++) {
        anyValue = this.union(anyValue, cells[care + HEADER + i]);
      }
      return diagrams.cache.put(f, care, this.simplifyTag, this.simplify(f, anyValue));
    }
    const { pending } = diagrams;
    const start = diagrams.pendingEnd;
    diagrams.pendingEnd += arities[level];
    let filler = 0;
    for (let i = 0; i < arities[level]; i++) {
      const part = cofactor(cells, care, level, i);
      pending[start + i] = part === ZERO ? 0 : this.simplify(cells[f + HEADER + i], part);
      filler ||= pending[start + i];
    }
    for (let i = 0; i < arities[level]; i++) pending[start + i] ||= filler;
    return diagrams.cache.put(f, care, this.simplifyTag, diagrams.finishNode(level, start));
  }

  private project(f: Diagram, g: Diagram, plan: Projection): Diagram {
    if (f === ZERO || g === ZERO) return ZERO;
    const { diagrams } = this;
    const { cells, arities } = diagrams.store;
    const level = Math.min(cells[f], cells[g]);
    if (level > plan.lowest) return this.intersection(f, g);
    const known = diagrams.cache.get(f, g, plan.tag);
    if (known !== 0) return known;

    const isRemoved = plan.removed.has(level);
    const start = diagrams.pendingEnd;
    diagrams.pendingEnd += arities[level];
    let anyValue = ZERO;
    for (let i = 0; i < arities[level] && anyValue !== ONE; i++) {
      const part = this.project(cofactor(cells, f, level, i), cofactor(cells, g, level, i), plan);
      if (isRemoved) anyValue = this.union(anyValue, part);
      else diagrams.pending[start + i] = part;
    }
    diagrams.pendingEnd = start;
    const place = plan.raised.has(level) ? level - 1 : level;
    const result = isRemoved ? anyValue : diagrams.finishNode(place, start);
    return diagrams.cache.put(f, g, plan.tag, result);
  }
}

interface Projection {
  readonly tag: number;
  readonly removed: ReadonlySet<number>;
  readonly raised: ReadonlySet<number>;
  readonly lowest: number;
}

function cofactor(cells: Int32Array, f: Diagram, level: number, index: number): Diagram {
  return cells[f] === level ? cells[f + HEADER + index] : f;
}

/** How many assignments of the variables with these sizes are in a set that tests no others. */
export function countMembers(set: FlatGraph, sizes: Int32Array): number {
  const shares = new Float64Array(set.cells.length);
  const shareOf = (node: number): number => (node < 0 ? set.leaves[~node] : shares[node]);
  for (let node = 0; node < set.cells.length; node = set.after(node)) {
    const children = set.childrenOf(node);
    shares[node] = children.reduce((sum, child) => sum + shareOf(child), 0) / children.length;
  }
  return Math.max(1, Math.round(sizes.reduce((count, size) => count * size, shareOf(set.root))));
}
