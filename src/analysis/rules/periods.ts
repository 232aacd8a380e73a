import { FlatGraph } from '../../graph/flat-graph.js';
import type { Decisions, StateFunction } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';
import { DenseTable } from '../../policy/tables.js';

/** Neighbouring numbers of steps left that have the same decisions. */
export interface Period {
  readonly decisions: Decisions;
  length: number;
}

/** From one step left up to the horizon, or just the one stage that is asked for. */
export function periodsOf(policy: Policy, stepsLeft?: number | 'all'): Period[] {
  if (stepsLeft !== 'all') return [{ decisions: policy.stage(stepsLeft), length: 1 }];
  const periods: Period[] = [];
  for (let steps = 1; steps <= (policy.horizon ?? 1); steps++) {
    const decisions = policy.stage(steps);
    const last = periods.at(-1);
    const isSame =
      last && (decisions === policy.stage(steps - 1) || areAlike(decisions, last.decisions));
    if (isSame) last.length++;
    else periods.push({ decisions, length: 1 });
  }
  return periods;
}

/** It compares what is stored. Equal decisions that it misses only cost time. */
function areAlike(one: Decisions, other: Decisions): boolean {
  const [these, those] = [one, other].map(({ choice, ties = [], covered = [] }) =>
    [choice, ties, covered].flat().flatMap(contentsOf),
  );
  return these.length === those.length && these.every((list, at) => areEqual(list, those[at]));
}

function contentsOf(f: StateFunction): ArrayLike<number>[] {
  if (f instanceof FlatGraph) return [[f.root], f.leaves, f.cells];
  return f instanceof DenseTable ? [f.order, f.entries] : [f.entries];
}

function areEqual(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
