import { ENDING_ROW } from '../../engines/sparse/flat-mdp.js';
import { ROUNDOFF } from '../bellman.js';
import { ENTRY_WORK } from './components.js';
import type { GraphAnalysis } from './graph-analysis.js';

/** By choice: numbers, and bounds on their floating-point errors. */
export interface Uncertain {
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

export interface Advantages extends Uncertain {
  /** By choice: the chance that it leaves its state. */
  readonly leaving: Float64Array;
}

/**
 * By choice: `reward + Σ P(s′) · (v(s′) − v(s))`, where v is 0 after an end. Written with differences,
 * its error is relative to how far the values move in a step, not to their size. That is what keeps
 * the bounds small on a chain that takes billions of steps.
 *
 * A row of n entries rounds each term at most n + 2 times. Its probabilities are products of at most
 * log₂ n factors, or sums of at most n such, which 3n + 8 more roundings cover (Higham 2002, 3.1).
 */
export function advantagesOf(
  { mdp, meter }: GraphAnalysis,
  rewards: { readonly values: Float64Array; readonly errors?: Float64Array },
  v: Float64Array,
): Advantages {
  const { stateCount, choiceStart, choiceRow, rowStart, targets, probabilities } = mdp;
  const { values: paid, errors: paidErrors } = rewards;
  const values = new Float64Array(choiceRow.length);
  const errors = new Float64Array(choiceRow.length);
  const leaving = new Float64Array(choiceRow.length);
  let entries = 0;
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const row = choiceRow[choice];
      const length = rowStart[row + 1] - rowStart[row];
      let sum = paid[choice] - (row === ENDING_ROW ? v[state] : 0);
      let size = Math.abs(sum);
      let away = row === ENDING_ROW ? 1 : 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const term = probabilities[entry] * (v[targets[entry]] - v[state]);
        sum += term;
        size += Math.abs(term);
        if (targets[entry] !== state) away += probabilities[entry];
      }
      values[choice] = sum;
      errors[choice] =
        (4 * length + 10 + (mdp.roundings ?? 0)) * ROUNDOFF * size +
        (paidErrors ? paidErrors[choice] : 0);
      leaving[choice] = away;
      entries += 4 + length;
    }
  }
  meter.spend(ENTRY_WORK * entries);
  return { values, errors, leaving };
}
