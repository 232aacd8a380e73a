import { slotsOf } from '../../model/formula.js';
import { isTrue } from '../../model/operators.js';
import type { Effects } from '../../model/parts.js';
import type { Term } from '../../problem/reward-terms.js';
import type { Meter } from '../../support/meter.js';
import { OutcomeSums, Trie } from './outcome-sums.js';
import type { Assignment, Structure } from './structure.js';
import type { Kind, LocalMove, Subproblem } from './subproblem.js';

/** Lists of pairs of an index and an amount. List i is from `starts[i]` up to `starts[i + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly amounts: Float64Array;
}

/** The list without entries: the row of an option that ends, or the usage of one that uses nothing. */
export const EMPTY = 0;

/** A subproblem with its states listed, in the order in which its start leads to them. */
export interface Table {
  readonly memberCount: number;
  readonly readsStep: boolean;
  /** By step, the last for all later ones: how many states can occur up to then, and rows be used. */
  readonly stateEnds: readonly number[];
  readonly rowEnds: readonly number[];
  /** By state: the sum of the members' chances to start there. */
  readonly start: Float64Array;
  readonly finalValues: Float64Array;
  /** By state: its first option. An option is a move, with values for choices and outside variables. */
  readonly optionStarts: Int32Array;
  /** By option. */
  readonly rewards: Float64Array;
  readonly rowOf: Int32Array;
  readonly usageOf: Int32Array;
  readonly firstSteps: Int32Array;
  /** Distributions of the next state. */
  readonly rows: Lists;
  /** Amounts by constraint. */
  readonly usages: Lists;
  /** The greatest sum of the sizes of one reward's terms. */
  readonly rewardSize: number;
}

/** @param steps States are listed as far as so many steps lead. */
export function tabulate(structure: Structure, kind: Kind, steps: number, meter: Meter): Table {
  return new Tabulation(structure, kind.subproblem, meter).table(kind.members, steps);
}

/** Keeps each distinct list once. */
class ListBuilder {
  private readonly starts = [0, 0];
  private readonly indices: number[] = [];
  private readonly amounts: number[] = [];
  private readonly known = new Map<string, number>([[' ', EMPTY]]);

  constructor(private readonly meter: Meter) {}

  get count(): number {
    return this.starts.length - 1;
  }

  add(entries: ReadonlyMap<number, number>): number {
    this.meter.spend(10 + 8 * entries.size);
    const key = `${[...entries.keys()].join()} ${[...entries.values()].join()}`;
    if (!this.known.has(key)) {
      this.known.set(key, this.count);
      for (const [index, amount] of entries) {
        this.indices.push(index);
        this.amounts.push(amount);
      }
      this.starts.push(this.indices.length);
    }
    return this.known.get(key)!;
  }

  build(): Lists {
    return {
      starts: Int32Array.from(this.starts),
      indices: Int32Array.from(this.indices),
      amounts: Float64Array.from(this.amounts),
    };
  }
}

class Tabulation {
  private readonly sums: OutcomeSums;
  private readonly states: number[][] = [];
  private readonly stateNumbers = new Trie();
  private readonly rows: ListBuilder;
  private readonly usages: ListBuilder;
  private readonly rewards: number[] = [];
  private readonly rowOf: number[] = [];
  private readonly usageOf: number[] = [];
  private readonly firstSteps: number[] = [];
  private rewardSize = 0;
  /** Of the states that are being found. */
  private step = 0;

  constructor(
    private readonly structure: Structure,
    private readonly subproblem: Subproblem,
    private readonly meter: Meter,
  ) {
    this.sums = new OutcomeSums(structure, meter);
    this.rows = new ListBuilder(meter);
    this.usages = new ListBuilder(meter);
  }

  table(members: Kind['members'], steps: number): Table {
    const { states, rewards, firstSteps, subproblem } = this;
    const start = new Map<number, number>();
    for (const variables of members) this.addCases(this.startOf(variables), variables, start);

    const listers = subproblem.moves.map((move) => this.optionLister(move));
    const [stateEnds, rowEnds, optionStarts] = [[states.length], [] as number[], [0]];
    for (let step = 0, state = 0; step < steps && state < states.length; step++) {
      this.step = step + 1;
      for (; state < stateEnds[step]; state++) {
        this.load(state, step);
        for (const list of listers) list();
        // No run comes here so early, or at all, unless there is an option. So any value will do.
        const first = optionStarts[state];
        if (rewards.length === first) this.addOption(0, EMPTY, EMPTY, 0);
        if (!firstSteps.slice(first).some((firstStep) => firstStep <= step)) firstSteps[first] = 0;
        optionStarts.push(rewards.length);
      }
      stateEnds.push(states.length);
      rowEnds.push(this.rows.count);
    }
    const finalValues = this.finalValues();
    return {
      memberCount: members.length,
      readsStep: subproblem.readsStep,
      stateEnds,
      rowEnds,
      start: Float64Array.from(start.values()),
      finalValues,
      optionStarts: Int32Array.from(optionStarts),
      rewards: Float64Array.from(rewards),
      rowOf: Int32Array.from(this.rowOf),
      usageOf: Int32Array.from(this.usageOf),
      firstSteps: Int32Array.from(firstSteps),
      rows: this.rows.build(),
      usages: this.usages.build(),
      rewardSize: this.rewardSize,
    };
  }

  private load(state: number, step: number): void {
    const { evaluator } = this.sums;
    const { variables, readsStep } = this.subproblem;
    variables.forEach((variable, at) => evaluator.set(variable, this.states[state][at]));
    if (readsStep) evaluator.set(this.structure.signature.stepSlot!, step);
  }

  private startOf(variables: readonly number[]): Assignment[] {
    const { initial } = this.structure.parts;
    const found = new Map<number, Assignment>();
    const visit = (variable: number): void => {
      if (found.has(variable)) return;
      const { formula } = initial![variable];
      slotsOf(formula).forEach(visit);
      found.set(variable, [variable, formula]);
    };
    variables.forEach(visit);
    return [...found.values()];
  }

  /** Adds the chance of each state that some effects can put into these slots. */
  private addCases(
    assignments: readonly Assignment[],
    slots: readonly number[],
    chances: Map<number, number>,
  ): Map<number, number> {
    const values = this.sums.evaluator.slots;
    const root = this.stateNumbers.child(this.subproblem.readsStep ? this.step : 0);
    this.sums.forEachCase(assignments, (chance) => {
      let node = root;
      for (const slot of slots) node = node.child(values[slot]);
      node.value ??= this.states.push(slots.map((slot) => values[slot])) - 1;
      chances.set(node.value, (chances.get(node.value) ?? 0) + chance);
      this.meter.spend(2 + slots.length / 2);
    });
    return chances;
  }

  /** Gives a function that lists a move's options in the state that is loaded. */
  private optionLister({
    effects,
    choices,
    condition,
    terms,
    usages,
    ...move
  }: LocalMove): () => void {
    const { sums } = this;
    const reward = this.expectation(terms, effects);
    const row = effects ? this.row(effects) : () => EMPTY;
    const usage = sums.remembered(
      usages.map(({ formula }) => formula),
      () => {
        const amounts = new Map<number, number>();
        for (const { constraint, weight, formula } of usages) {
          const amount = weight * sums.value(formula);
          if (amount !== 0) amounts.set(constraint, (amounts.get(constraint) ?? 0) + amount);
        }
        return this.usages.add(amounts);
      },
    );
    const open = [...this.subproblem.outside, ...choices];
    const offer = (firstStep: number): void => {
      if (isTrue(sums.value(condition))) this.addOption(reward(), row(), usage(), firstStep);
    };
    return (): void => this.forEachSetting(open, move.firstStep, offer);
  }

  private addOption(reward: number, row: number, usage: number, firstStep: number): void {
    this.rewards.push(reward);
    this.rowOf.push(row);
    this.usageOf.push(usage);
    this.firstSteps.push(firstStep);
    this.meter.spend(4);
  }

  /** @param visit Gets the step from which these values of the outside variables are possible. */
  private forEachSetting(
    open: readonly (readonly [slot: number, indices: readonly number[]])[],
    firstStep: number,
    visit: (firstStep: number) => void,
    depth = 0,
  ): void {
    if (depth === open.length) return visit(firstStep);
    const [slot, indices] = open[depth];
    const earliest: Float64Array | undefined = this.structure.reach.earliest[slot];
    this.meter.spend(indices.length / 2);
    for (const index of indices) {
      this.sums.evaluator.set(slot, index);
      this.forEachSetting(open, Math.max(firstStep, earliest?.[index] ?? 0), visit, depth + 1);
    }
  }

  private row(effects: Effects): () => number {
    const { signature, builder } = this.structure;
    const { variables, readsStep } = this.subproblem;
    const assignments = this.structure.assignmentsOf(effects, variables);
    const slots = variables.map((variable) => signature.outcomeSlot(variable));
    const formulas = assignments.map(([, effect]) => effect);
    if (readsStep) formulas.push(builder.read(signature.stepSlot!));
    return this.sums.remembered(formulas, () =>
      this.rows.add(this.addCases(assignments, slots, new Map())),
    );
  }

  /** A term may be no number where it is never paid, and is 0 there. */
  private expectation(terms: readonly Term[], effects: Effects = new Map()): () => number {
    const { sums } = this;
    const means = terms.map(({ formula, weight }) => {
      const assignments = this.structure.assignmentsFor(effects, formula);
      if (assignments.length === 0) return () => weight * sums.value(formula);
      return sums.remembered([formula, ...assignments.map(([, effect]) => effect)], () => {
        let [mean, size] = [0, 0];
        sums.forEachCase(assignments, (chance) => {
          const part = chance * weight * sums.value(formula);
          mean += part;
          size += Math.abs(part);
        });
        if (size < Infinity) this.rewardSize = Math.max(this.rewardSize, size);
        return mean;
      });
    });
    return () => {
      let [sum, size] = [0, 0];
      for (const mean of means) {
        const part = mean();
        if (!Number.isFinite(part)) continue;
        sum += part;
        size += Math.abs(part);
      }
      this.rewardSize = Math.max(this.rewardSize, size);
      return sum;
    };
  }

  private finalValues(): Float64Array {
    const { finalTerms, outside } = this.subproblem;
    const reward = this.expectation(finalTerms);
    const read = new Set(finalTerms.flatMap(({ formula }) => slotsOf(formula)));
    const open = [...outside].filter(([slot]) => read.has(slot));
    return Float64Array.from(this.states, (_, state) => {
      let most = -Infinity;
      this.load(state, 0);
      this.forEachSetting(open, 0, () => (most = Math.max(most, reward())));
      return most;
    });
  }
}
