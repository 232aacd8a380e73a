import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import type { Meter } from '../../graph/meter.js';
import type { ActionSets } from '../action-sets.js';
import type { StateSet } from '../policy/policy-data.js';
import type { Problem } from '../problem.js';
import { type GraphProblem, GraphStrategy } from './graph-strategy.js';
import { PlannedStates } from './planned-states.js';
import { Regression } from './regression.js';
import { compileRewards } from './rewards.js';
import { withOutcomes } from './variable-order.js';

/** Collecting this early keeps the store within the processor's cache. */
const COLLECT_AFTER_CELLS = 1 << 15;

/** SPUDD: value iteration on decision diagrams. */
export class DiagramStrategy extends GraphStrategy<Diagram> {
  readonly engine = 'diagram';

  constructor(
    problem: Problem,
    planned: StateSet | undefined,
    order: readonly number[],
    actionSets: ActionSets,
    meter: Meter,
  ) {
    super(problem, compile(problem, planned, order, meter), actionSets, meter);
  }
}

function compile(
  problem: Problem,
  states: StateSet | undefined,
  order: readonly number[],
  meter: Meter,
): GraphProblem<Diagram> {
  const diagrams = new Diagrams(problem.signature.sizes, withOutcomes(problem, order), meter);
  const planned = new PlannedStates(diagrams, states);
  const simplify = (f: Diagram): Diagram => planned.simplify(f);
  const compiler = new EffectCompiler(diagrams, problem.signature);
  const rewards = compileRewards(problem, compiler, simplify);
  const regression = new Regression(problem.actions, diagrams, compiler, simplify);
  const { store } = diagrams;
  store.pin();
  let survivors = store.end;
  const retain = (live: Diagram[]): Diagram[] => {
    if (store.end < 2 * survivors + COLLECT_AFTER_CELLS) return live;
    const moved = diagrams.collect(live);
    survivors = store.end;
    return moved;
  };
  const expectations = (f: Diagram): Diagram[] => regression.expectations(f);
  return { graphs: diagrams, rewards, planned, simplify, expectations, retain };
}
