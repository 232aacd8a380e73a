import type { Meter } from '../../graph/meter.js';
import { Components } from './components.js';
import type { FlatProblem } from './flat-problem.js';

/** A change this small beside the values is rounding. */
const SETTLED = 2 ** -49;
const MOST_SWEEPS_OF_A_COMPONENT = 24;
/** How parallel two successive changes must be to count as one decaying mode. */
const PARALLEL = 1 - 1e-4;
/** An entry of a row takes this many units of a meter's work. */
export const ENTRY_WORK = 1 / 8;

/** Policy iteration on a discounted problem, with Gauss-Seidel sweeps and self-loops in closed form. */
export class FlatSolver {
  private readonly choices: Int32Array;
  private readonly changes: Float64Array;
  private readonly components: Components;
  private magnitude = 0;
  private entries = 0;
  private work = 0;

  /** @param values The first guess, which is improved in place. */
  constructor(
    private readonly problem: FlatProblem,
    private readonly discount: number,
    private readonly values: Float64Array,
    private readonly meter: Meter,
  ) {
    this.choices = new Int32Array(problem.stateCount);
    this.changes = new Float64Array(problem.stateCount);
    this.components = new Components(problem);
  }

  /** Goes on until the values settle, or the work is used up. */
  solve(mostWork: number): void {
    for (let round = 0; this.work < mostWork; round++) {
      const change = this.improve(round % 2 === 0);
      if (change * (1 - this.discount) <= SETTLED * this.magnitude) return;
      this.components.forEach(this.choices, (start, end) => this.evaluate(start, end));
    }
  }

  private improve(isBackwards: boolean): number {
    const { values, choices } = this;
    const { choiceStart, stateCount } = this.problem;
    let change = 0;
    for (let i = 0; i < stateCount; i++) {
      const state = isBackwards ? stateCount - 1 - i : i;
      let best = -Infinity;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        const value = this.valueOf(state, choice);
        if (value <= best) continue;
        best = value;
        choices[state] = choice;
      }
      change = Math.max(change, Math.abs(best - values[state]));
      this.magnitude = Math.max(this.magnitude, Math.abs(best));
      values[state] = best;
      this.report();
    }
    return change;
  }

  private evaluate(start: number, end: number): void {
    const { values, choices, changes } = this;
    const { order } = this.components;
    let lastSquare = 0;
    for (let sweep = 0; sweep < MOST_SWEEPS_OF_A_COMPONENT; sweep++) {
      let square = 0;
      let product = 0;
      for (let at = start; at < end; at++) {
        const state = order[at];
        const value = this.valueOf(state, choices[state]);
        const change = value - values[state];
        values[state] = value;
        square += change * change;
        product += change * changes[state];
        changes[state] = change;
        this.report();
      }
      if (end - start === 1 || Math.sqrt(square) <= SETTLED * this.magnitude) return;
      const rate = product / lastSquare;
      const isOneMode = lastSquare > 0 && product > PARALLEL * Math.sqrt(square * lastSquare);
      lastSquare = square;
      if (!isOneMode || rate >= 1) continue;
      // The sum of the geometric series that the changes still to come would make.
      const factor = Math.min(rate, this.discount) / (1 - Math.min(rate, this.discount));
      for (let at = start; at < end; at++) values[order[at]] += factor * changes[order[at]];
      lastSquare = 0;
    }
  }

  /** What the state is worth if the choice is repeated for as long as it stays there. */
  private valueOf(state: number, choice: number): number {
    const { values, discount } = this;
    const { choiceRow, choiceReward, rowStart, targets, probabilities } = this.problem;
    const start = rowStart[choiceRow[choice]];
    const end = rowStart[choiceRow[choice] + 1];
    let elsewhere = 0;
    let staying = 0;
    for (let entry = start; entry < end; entry++) {
      if (targets[entry] === state) staying += probabilities[entry];
      else elsewhere += probabilities[entry] * values[targets[entry]];
    }
    this.entries += 2 + end - start;
    return (choiceReward[choice] + discount * elsewhere) / (1 - discount * staying);
  }

  private report(): void {
    if (this.entries < 1024) return;
    const work = this.entries * ENTRY_WORK;
    this.entries = 0;
    this.work += work;
    this.meter.spend(work);
  }
}
