import { Combinations, GivenUp, NONE, type Subtree, subtreeOf, WHOLE } from './combinations.js';
import {
  BROKEN,
  conjunctsOf,
  type Domains,
  formulaConstraint,
  MET,
  sumConstraint,
} from './constraints.js';
import { Evaluator } from './evaluator.js';
import { FormulaBuilder } from './formula-builder.js';
import { type Formula, slotsOf } from './formula.js';
import type { Choice } from './parts.js';
import type { Signature } from './signature.js';
import { substitution } from './substitution.js';
import type { Value } from './variable.js';

/** For one state: about a second. */
const MOST_WORK = 5e6;
/** Making a subtree is as dear as visiting this many parts of a formula. */
const SUBTREE_WORK = 10;

/**
 * Counts the combinations that a condition allows in one state. Conjuncts on a single choice narrow
 * its values, which settles most choices. The others are counted by dynamic programming over the
 * choices that are left, in an order that keeps few conjuncts half decided at a time.
 */
export class AllowedCombinations {
  /** The subtrees of the latest count. */
  size = 0;
  private readonly evaluator: Evaluator;
  private readonly conjuncts: readonly Formula[];
  private readonly domains: Domains;
  private readonly stateSlots: readonly number[];
  private work = 0;

  constructor(
    private readonly signature: Signature,
    private readonly choices: readonly Choice[],
    condition?: Formula,
  ) {
    this.evaluator = new Evaluator(signature);
    this.conjuncts = condition ? conjunctsOf(condition) : [];
    this.domains = new Map(
      choices.map(({ slot, values }) => [
        slot,
        values.map((it) => signature.indexOfValue(slot, it)),
      ]),
    );
    this.stateSlots = condition ? slotsOf(condition).filter((slot) => !this.domains.has(slot)) : [];
  }

  /** Undefined if counting takes too long. */
  at(slots: Int32Array): Combinations | undefined {
    [this.work, this.size] = [0, 1];
    this.evaluator.load(slots);
    const builder = new FormulaBuilder(this.signature);
    const domains = new Map(this.domains);
    const fixed = new Map(this.stateSlots.map((slot) => [slot, slots[slot]]));
    let conjuncts = this.narrow(this.conjuncts, domains);
    for (let known = -1; conjuncts;) {
      for (const [slot, indices] of domains) if (indices.length === 1) fixed.set(slot, indices[0]);
      if (fixed.size === known) break;
      known = fixed.size;
      const rests = conjuncts.map(substitution(builder, fixed));
      conjuncts = this.narrow(rests.flatMap(conjunctsOf), domains);
    }
    if (!conjuncts) return new Combinations(NONE);

    const open = [...domains.keys()].filter((slot) => !fixed.has(slot));
    const order = orderFor(conjuncts.map(slotsOf), open);
    const depths = new Map(order.map((slot, depth) => [slot, depth]));
    const arrange = (path: Value[]): Value[] =>
      this.choices.map(({ slot }) =>
        depths.has(slot) ? path[depths.get(slot)!] : this.valueOf(slot, fixed.get(slot)!),
      );
    try {
      return new Combinations(this.count(conjuncts, depths, domains, builder), arrange);
    } catch (error) {
      if (error instanceof GivenUp) return undefined;
      throw error;
    }
  }

  /** Applies the conjuncts that read at most one choice, and gives the rest; none if one must fail. */
  private narrow(
    conjuncts: readonly Formula[],
    domains: Map<number, readonly number[]>,
  ): Formula[] | undefined {
    const { evaluator } = this;
    const rest: Formula[] = [];
    for (const conjunct of new Set(conjuncts)) {
      // The choices have the last slots.
      const [slot, other] = slotsOf(conjunct)
        .slice(-2)
        .filter((read) => domains.has(read));
      if (other !== undefined) rest.push(conjunct);
      else if (slot === undefined) {
        if (!evaluator.holds(conjunct)) return undefined;
      } else {
        const kept = domains.get(slot)!.filter((index) => {
          evaluator.set(slot, index);
          return evaluator.holds(conjunct);
        });
        if (kept.length === 0) return undefined;
        domains.set(slot, kept);
      }
    }
    return rest;
  }

  private count(
    conjuncts: readonly Formula[],
    depths: ReadonlyMap<number, number>,
    domains: Domains,
    builder: FormulaBuilder,
  ): Subtree {
    const levels = Array.from(depths.keys(), (slot) => ({
      slot,
      /** The constraints that read it. */
      readers: [] as number[],
      /** Those that read both an earlier choice, and this one or a later one. */
      undecided: [] as number[],
    }));
    const constraints = conjuncts.map((conjunct, at) => {
      const own = slotsOf(conjunct).map((slot) => depths.get(slot)!);
      own.sort((a, b) => a - b);
      for (const depth of own) levels[depth].readers.push(at);
      for (let depth = own[0] + 1; depth <= own.at(-1)!; depth++) levels[depth].undecided.push(at);
      const order = own.map((depth) => levels[depth].slot);
      return (
        sumConstraint(conjunct, order, domains, this.evaluator) ??
        formulaConstraint(conjunct, domains, builder, (work) => this.spend(work))
      );
    });
    const starts = constraints.map(({ start }) => start);
    const statuses = [...starts];
    // Forwards, the beginnings that leave the undecided constraints alike become one node.
    let nodes: (readonly number[])[] = [[]];
    const layers = levels.map(({ slot, readers, undecided }, depth) => {
      const later = levels[depth + 1]?.undecided ?? [];
      const numbers = new Map<string, number>();
      const current = nodes;
      nodes = [];
      return current.map((node) => {
        const arcs: [value: Value, child: number][] = [];
        this.spend(SUBTREE_WORK);
        domains.get(slot)!.forEach((index, position) => {
          this.spend(1 + undecided.length + readers.length);
          for (const at of readers) statuses[at] = starts[at];
          undecided.forEach((at, i) => (statuses[at] = node[i]));
          for (const at of readers) {
            if (statuses[at] !== MET)
              statuses[at] = constraints[at].after(statuses[at], slot, position);
            if (statuses[at] === BROKEN) return;
          }
          const child = later.map((at) => statuses[at]);
          const key = child.join();
          if (!numbers.has(key)) numbers.set(key, nodes.push(child) - 1);
          arcs.push([this.valueOf(slot, index), numbers.get(key)!]);
        });
        this.size += 1 + arcs.length;
        return arcs;
      });
    });
    // Backwards, each node is counted from those that follow it.
    const [root] = layers.reduceRight<Subtree[]>(
      (below, layer) =>
        layer.map((arcs) =>
          subtreeOf(
            arcs
              .map(([value, child]) => [value, below[child]] as const)
              .filter(([, { count }]) => count > 0),
          ),
        ),
      [WHOLE],
    );
    return root;
  }

  private valueOf(slot: number, index: number): Value {
    return this.signature.variableAt(slot).values[index];
  }

  private spend(work: number): void {
    if ((this.work += work) > MOST_WORK) throw new GivenUp();
  }
}

/** Takes the conjunct with the fewest choices still to be placed, and places those, until none is left. */
function orderFor(scopes: readonly (readonly number[])[], slots: readonly number[]): number[] {
  const readers = new Map(slots.map((slot) => [slot, [] as number[]]));
  scopes.forEach((scope, at) => scope.forEach((slot) => readers.get(slot)!.push(at)));
  const left = scopes.map(({ length }) => length);
  const placed = new Set<number>();
  for (;;) {
    let next = -1;
    left.forEach((count, at) => {
      if (count > 0 && (next < 0 || count < left[next])) next = at;
    });
    if (next < 0) return [...new Set([...placed, ...slots])];
    for (const slot of scopes[next].filter((it) => !placed.has(it))) {
      placed.add(slot);
      for (const at of readers.get(slot)!) left[at]--;
    }
  }
}
