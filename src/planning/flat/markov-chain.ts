import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { biasIteration, stationaryShares, sumUntilExit } from './block-solver.js';
import { type Block, blockOf } from './block.js';
import { type Components, sortedBy } from './components.js';
import type { GraphAnalysis } from './graph-analysis.js';

/** What a state pays in a step. */
export type Pay = (state: number) => number;

/** A process under a policy, which has a choice for each state and may change between calls. */
export class MarkovChain {
  private readonly places: Int32Array;
  private readonly scratch: Int32Array;

  constructor(
    private readonly graph: GraphAnalysis,
    readonly policy: Int32Array,
  ) {
    this.places = new Int32Array(policy.length);
    this.scratch = new Int32Array(policy.length);
  }

  /** The states of each keep their order. */
  components(among: Int32Array): Components {
    return sortedBy(this.graph.finder.find(among, undefined, this.policy), among, this.scratch);
  }

  /** Whether the chain can end in a component, or go from it to another state that passes a test. */
  leadsOut(members: Int32Array, test: (target: number) => boolean = () => true): boolean {
    const { places, policy } = this;
    const { choiceRow, rowStart, targets } = this.graph.mdp;
    for (let at = 0; at < members.length; at++) places[members[at]] = 1;
    let isFound = false;
    for (let at = 0; at < members.length && !isFound; at++) {
      const row = choiceRow[policy[members[at]]];
      isFound = row === ENDING_ROW;
      for (let entry = rowStart[row]; entry < rowStart[row + 1] && !isFound; entry++) {
        isFound = !places[targets[entry]] && test(targets[entry]);
      }
    }
    for (let at = 0; at < members.length; at++) places[members[at]] = 0;
    return isFound;
  }

  /** Sets the values of states that are left sooner or later, given those of the states after them. */
  evaluate(members: Int32Array, pay: Pay, values: Float64Array): void {
    if (members.length === 1) {
      const state = members[0];
      values[state] = valueOfRepeating(this.graph, state, this.policy[state], pay(state), values);
      return;
    }
    const block = this.blockOf(members, values);
    // Ties are common here, and only equal values make them exact.
    let isFlat = !Number.isNaN(block.soleOutside);
    const paid = new Float64Array(members.length);
    const guess = new Float64Array(members.length);
    for (let at = 0; at < members.length; at++) {
      const reward = pay(members[at]);
      isFlat &&= reward === 0;
      paid[at] = reward + block.outside[at];
      guess[at] = values[members[at]];
    }
    const solved = isFlat
      ? guess.fill(block.soleOutside)
      : sumUntilExit(block, paid, guess, this.graph.meter);
    for (let at = 0; at < members.length; at++) values[members[at]] = solved[at];
  }

  /** Of a recurrent class: the long-run means of what it pays, and of the size of that. */
  gainOf(members: Int32Array, pay: Pay): { mean: number; size: number } {
    const { shares } = stationaryShares(
      this.blockOf(members, new Float64Array(0)),
      this.graph.meter,
    );
    return {
      mean: shares.reduce((sum, share, at) => sum + share * pay(members[at]), 0),
      size: shares.reduce((sum, share, at) => sum + share * Math.abs(pay(members[at])), 0),
    };
  }

  /**
   * Of a recurrent class: returns what it pays per step in the long run, and sets the bias of its
   * states, whose long-run mean is 0 (Puterman 1994, section 8.2).
   */
  evaluateRecurrent(members: Int32Array, pay: Pay, bias: Float64Array): number {
    const { meter } = this.graph;
    if (members.length === 1) {
      bias[members[0]] = 0;
      return pay(members[0]);
    }
    const block = this.blockOf(members, bias);
    const own = block.outside.map((_, at) => bias[members[at]]);
    const paid = block.outside.map((_, at) => pay(members[at]));
    const { shares, isDirect } = stationaryShares(block, meter, biasIteration(block, paid, own));
    const meanOf = (f: Pay): number =>
      shares.reduce((sum, share, at) => sum + share * f(members[at]), 0);
    const gain = meanOf(pay);
    if (isDirect) {
      // Measured from a rare state, the bias would be a small difference of vast sums.
      const root = members[shares.indexOf(shares.reduce((a, b) => Math.max(a, b)))];
      bias[root] = 0;
      this.evaluate(
        members.filter((state) => state !== root),
        (state) => pay(state) - gain,
        bias,
      );
    } else members.forEach((state, at) => (bias[state] = own[at]));
    const mean = meanOf((state) => bias[state]);
    for (const state of members) bias[state] -= mean;
    return gain;
  }

  private blockOf(members: Int32Array, values: Float64Array): Block {
    return blockOf(this.graph.mdp, this.policy, members, values, this.places);
  }
}

/**
 * What a state is worth if a choice is repeated for as long as it stays there: a self-loop in closed
 * form. NaN or infinite if it never leaves. Equal successors and no reward give their very value.
 */
export function valueOfRepeating(
  { mdp }: GraphAnalysis,
  state: number,
  choice: number,
  reward: number,
  values: Float64Array,
): number {
  const { rowStart, targets, probabilities } = mdp;
  const row = mdp.choiceRow[choice];
  if (row === ENDING_ROW) return reward;
  let sum = reward;
  let leaving = 0;
  let least = Infinity;
  let most = -Infinity;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    if (targets[entry] === state) continue;
    const value = values[targets[entry]];
    sum += probabilities[entry] * value;
    leaving += probabilities[entry];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return reward === 0 && least === most ? least : sum / leaving;
}
