import { type ActionSets, NO_ACTIONS } from '../../engines/action-sets.js';
import { Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { type Formula, readsSlot } from '../../model/formula.js';
import { replacement } from '../../model/substitution.js';
import type { Reach, Stage } from '../../policy/policy-data.js';
import type { Problem } from '../../problem/problem.js';
import { Allowance } from '../../support/budget.js';
import { UNMETERED } from '../../support/meter.js';
import { geometricSum, type Verdict } from '../objectives/objective.js';

/** About a tenth of a second. */
const MOST_WORK = 2e6;

/** What can be said without a single backup. */
export function beforeFirstBackup(
  problem: Problem,
  actionSets: ActionSets,
  reach?: Reach,
): { stages: Stage[]; verdict: Verdict; reach: Reach } {
  const { space } = problem.signature;
  const verdict = unplannedVerdict(problem);
  const stage = unplannedStage(problem.staging?.problemAt(problem.horizon!) ?? problem, actionSets);
  const nowhere = FlatGraph.constant(space.sizes, 0);
  const gain = problem.objective === 'average' ? { gain: nowhere } : {};
  if (stage)
    return { stages: [{ ...stage, ...gain }], verdict, reach: reach ?? { count: space.count } };
  const choice = FlatGraph.constant(space.sizes, actionSets.publish(NO_ACTIONS));
  return {
    stages: [{ value: nowhere, choice, ...gain }],
    verdict,
    reach: { set: nowhere, count: 0 },
  };
}

/**
 * Undefined if the last stage can serve for the unsolved ones. Where the step decides what is allowed
 * it cannot, and each of them gets that stage's values and every action that it allows.
 */
export function withUnsolvedStages(
  problem: Problem,
  actionSets: ActionSets,
  solved: readonly Stage[],
  { value }: Stage,
): Stage[] | undefined {
  const { staging, signature, formulas, actions, terminal, horizon } = problem;
  const conditions = [terminal, ...actions.map(({ when }) => when)];
  if (!staging || !conditions.some((own) => own && readsSlot(own, signature.stepSlot!)))
    return undefined;
  const none = FlatGraph.constant(signature.space.sizes, actionSets.publish(NO_ACTIONS));
  const known = new Map<string, Stage>();
  const stages = [...solved];
  while (stages.length < horizon!) {
    const step = formulas.number(staging.stepAt(stages.length + 1));
    const fix = replacement(formulas, new Map([[signature.stepSlot!, step]]));
    const fixed = conditions.map((own): Formula | undefined => own && fix(own));
    const key = fixed.map((own) => own?.id).join();
    if (!known.has(key)) {
      const guarded = actions.map((action, at) => ({ ...action, when: fixed[at + 1] }));
      const stage = unplannedStage(
        { ...problem, terminal: fixed[0], actions: guarded },
        actionSets,
      );
      known.set(key, { value, choice: stage?.choice ?? none });
    }
    stages.push(known.get(key)!);
  }
  return stages;
}

/** No policy earns or loses more than the largest reward at every step, and two differ by twice that. */
function unplannedVerdict(problem: Problem): Verdict {
  const { objective, discount, horizon = Infinity, finalReward } = problem;
  const steps =
    objective === 'average' ? 1 : geometricSum(discount, horizon + (finalReward ? 1 : 0));
  // The last factor covers the rounding of this very product.
  const bound = problem.rewardBound * steps * (1 + 1e-12);
  const isBounded = Number.isFinite(bound);
  return {
    converged: false,
    isFinal: false,
    errorBound: isBounded ? bound : null,
    lossBound: isBounded ? 2 * bound : null,
    tieTolerance: 0,
    fractionDone: 0,
  };
}

/** A value of zero and every allowed action; undefined if even that takes too long to work out. */
function unplannedStage(problem: Problem, actionSets: ActionSets): Stage | undefined {
  const allowance = new Allowance(UNMETERED);
  const { signature, terminal } = problem;
  const diagrams = new Diagrams(signature.sizes, undefined, allowance);
  const compiler = new FormulaCompiler(diagrams, signature);
  return allowance.attempt(MOST_WORK, () => {
    const sets = problem.actions.reduce(
      (earlier, { when }, action) =>
        diagrams.apply(
          (set, isAllowed) => (isAllowed ? actionSets.with(set, action) : set),
          earlier,
          when ? compiler.truth(when) : ONE,
        ),
      diagrams.constant(NO_ACTIONS),
    );
    const ends = terminal ? compiler.truth(terminal) : ZERO;
    const flat = diagrams.freeze(diagrams.mix(ends, diagrams.constant(NO_ACTIONS), sets));
    return {
      value: FlatGraph.constant(signature.space.sizes, 0),
      choice: flat.withLeaves(flat.leaves.map((set) => actionSets.publish(set))),
    };
  });
}
