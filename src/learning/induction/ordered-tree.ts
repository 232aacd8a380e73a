import { IncrementalTree, type Node, type Shape } from './incremental-tree.js';
import { compareTallies, isSignificant, strengthOf } from './split-tests.js';
import type { Tally } from './tally.js';
import { strongest } from './tests.js';

/**
 * The ordered counterpart of an incremental tree, after Magnan and Wuillemin's IMDDI: all paths test
 * the attributes in one order, and leaves that are statistically alike merge, giving a reduced diagram.
 */
export class OrderedTree extends IncrementalTree {
  /** The attributes that are tested, from the top. */
  order: number[] = [];

  /** Each level goes to the attribute with the most evidence over the nodes that are still open. */
  protected override restructure(): void {
    this.order = [];
    let open = [this.root];
    for (;;) {
      const totals = this.sizes.map((_, attribute) => {
        const significant = open.flatMap((node) => this.candidatesAt(node, true)[attribute] ?? []);
        if (significant.length === 0 || this.order.includes(attribute)) return NaN;
        return significant.reduce((sum, { strength }) => sum + Math.max(strength, 0), 0);
      });
      const attribute = strongest(totals);
      if (attribute < 0) break;
      this.order.push(attribute);
      open = open.flatMap((node) => {
        if (!this.candidatesAt(node, true)[attribute]) return [node];
        this.install(node, { attribute });
        return node.children.slice(0, -1);
      });
    }
    for (const node of open) this.install(node, undefined);
    this.root.isStale = false;
  }

  override shape(): Shape | undefined {
    const leaves = this.mergedLeaves();
    const ids = new Map<Shape | undefined, number>();
    const idOf = (shape?: Shape): number => ids.get(shape) ?? ids.set(shape, ids.size).size - 1;
    const unique = new Map<string, Shape>();
    const reduce = (node: Node): Shape | undefined => {
      if (!node.test) return leaves.get(node.tally);
      const children = node.children.slice(0, -1).map(reduce);
      if (children.every((child) => child === children[0])) return children[0];
      const key = `${node.test.attribute} ${children.map(idOf).join()}`;
      if (!unique.has(key))
        unique.set(key, { attribute: node.test.attribute, children, count: node.tally.count });
      return unique.get(key);
    };
    return reduce(this.root);
  }

  /** Each leaf, the best known first, joins the group that it is most like, unless it differs from all. */
  private mergedLeaves(): Map<Tally, Shape> {
    const groups: { readonly tally: Tally; count: number }[] = [];
    const shapes = new Map<Tally, Shape>();
    for (const tally of this.leaves().sort((a, b) => b.count - a.count)) {
      const group =
        groups[strongest(groups.map((other) => -this.difference(tally, other.tally)))] ??
        groups[groups.push({ tally: this.newTally(), count: 0 }) - 1];
      group.count = group.tally.absorb(tally).count;
      shapes.set(tally, group);
    }
    return shapes;
  }

  /** NaN if the two are not alike. A certain outcome is alike only to the same one. */
  private difference(a: Tally, b: Tally): number {
    if (a.isPure || b.isPure) return a.min === b.min && a.max === b.max ? 0 : NaN;
    const evidence = compareTallies(this.settings.test, a, b);
    return isSignificant(evidence, this.settings.significance) ? NaN : strengthOf(evidence);
  }
}
