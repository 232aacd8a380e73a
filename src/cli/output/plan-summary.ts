import type { Model } from '../../model/model.js';
import type { PlanResult } from '../../planning/result.js';
import { gainRange } from '../../policy/gain-range.js';
import type { Policy } from '../../policy/policy.js';
import { scopeOf } from '../../policy/scope.js';
import type { StartSummary } from '../../policy/start-summary.js';
import { textTree } from '../../render/text-tree.js';
import { Allowance } from '../../support/budget.js';
import { UNMETERED } from '../../support/meter.js';
import {
  counted,
  formatBound,
  formatCount,
  formatDuration,
  formatValue,
} from '../../support/numbers.js';
import type { StopReason } from '../../support/stop.js';
import { listSome } from '../../support/suggestion.js';
import { policyGrid } from './policy-grid.js';
import { aligned, boundOf, modelRows, objectiveOf } from './wording.js';

/** Nobody asked for the tree, so it may take only about a tenth of a second. */
const MOST_TREE_WORK = 2e6;
const MOST_TREE_LINES = 40;
const HINT = 'Draw it with --svg or --dot, or save it with -o and ask it with "fmdp-plan query".';
const ASK_HINT = 'For its own decisions, save it with -o and ask it with "fmdp-plan query".';

type Words = readonly [cause: string, advice: string];

/** A stop by precision comes with its own words. */
const STOPS: Readonly<Partial<Record<StopReason, Words>>> = {
  'time-limit': [
    'the time limit was reached',
    'Raise --time-limit, or ask for less with --epsilon, --horizon or --approximate.',
  ],
  'memory-limit': [
    'the memory limit was reached',
    'Raise --memory-limit if the machine has more. Otherwise try --approximate or another ' +
      '--engine, or give the model an initial state or fewer variables.',
  ],
  'max-iterations': ['the iteration limit was reached', 'Raise --max-iterations.'],
  settled: ['more rounds found no better one', ''],
  interrupted: ['planning was interrupted', 'Let it run longer for a better one.'],
};

type Stop = Pick<PlanResult, 'stoppedBy' | 'shortfall'>;

export function planSummary(model: Model, result: PlanResult): string[] {
  if (result.method === 'anytime') return anytimeSummary(model, result);
  const { policy, plannedStates, minusInfinityStates: lost } = result;
  const reachable =
    plannedStates < model.stateCount ? ` (${formatCount(plannedStates)} reachable)` : '';
  const work = `${counted(result.iterations, 'backup')} in ${formatDuration(result.seconds)}`;
  const size =
    result.engine === 'table'
      ? counted(result.nodes, 'entry', 'entries')
      : counted(result.nodes, 'node');
  return aligned([
    ...modelRows(model, reachable),
    ['Objective', objectiveOf(policy)],
    ['Engine', `${result.engine}. ${result.engineReason}`],
    ['Result', `${result.converged ? 'converged' : 'NOT CONVERGED'} after ${work}; ${size}`],
    ['Error bound', boundsOf(result)],
    ...(lost ? [['No value', `${counted(lost, 'state')} worth minus infinity`]] : []),
    ...(result.initial ? startRows(result.initial, policy) : gainRows(result)),
  ]);
}

export function policySummary({ policy, plannedStates, initial }: PlanResult): string[] {
  if (policy.kind === 'anytime')
    return [...policy.shown().data.caveat!, ...textTree(policy).lines, '', ASK_HINT];
  if (plannedStates === 0) return ['No state was planned.'];
  const allowance = new Allowance(UNMETERED);
  const tree = allowance.attempt(MOST_TREE_WORK, () =>
    textTree(policy, MOST_TREE_LINES, allowance),
  );
  const grid = policyGrid(policy, initial?.state, tree);
  if (grid) return grid;
  if (!tree) return ['The policy is too large to show.', HINT];
  const { lines, isCut } = tree;
  const steps = policy.converged ? policy.horizon : policy.horizon && policy.data.stages.length;
  const scope = scopeOf(policy.data);
  const title = [
    'Policy',
    ...(steps ? [`with ${counted(steps, 'step')} left`] : []),
    ...(scope ? [`for the ${scope}`] : []),
  ];
  return [
    title.join(' '),
    ...lines,
    ...(isCut ? ['', 'The policy is cut short at "…".', HINT] : []),
  ];
}

function anytimeSummary(model: Model, result: PlanResult): string[] {
  const { policy, upperBound = null, initial } = result;
  const { mean, standardError, episodes } = result.estimate!;
  const work = `${counted(result.iterations, 'round')} in ${formatDuration(result.seconds)}`;
  const from = initial ? 'from the start' : 'from a random state';
  return aligned([
    ...modelRows(model),
    ['Objective', objectiveOf(policy)],
    ['Method', `anytime. ${result.engineReason}`],
    [
      'Result',
      `a policy that is NOT PROVEN OPTIMAL, after ${work}; ${counted(result.nodes, 'feature')}`,
    ],
    [
      'It earns',
      `${formatValue(mean)} ± ${formatBound(standardError)} ${from} (mean and standard error of ${counted(episodes, 'fresh episode')})`,
    ],
    [
      'At most',
      upperBound === null
        ? 'no bound was proven on what a policy could earn'
        : `${formatValue(upperBound)} is the most that any policy could earn`,
    ],
    ...(initial ? startRows(initial, policy).filter(([name]) => name !== 'Value') : []),
  ]);
}

export function stopWords({ stoppedBy = 'interrupted', shortfall }: Stop): Words {
  return shortfall ? [shortfall.cause, shortfall.advice] : STOPS[stoppedBy]!;
}

export function stopAdvice(result: PlanResult): string[] {
  const { iterations, policy } = result;
  const [cause, advice] = stopWords(result);
  if (result.method === 'anytime') {
    const more =
      result.stoppedBy === 'time-limit' ? ['A longer --time-limit may find a better one.'] : [];
    return [`The policy is not proven optimal: ${cause}.`, ...more];
  }
  const solved = policy.horizon ? `, with ${iterations} of ${policy.horizon} steps solved` : '';
  return [`Not converged: ${cause}${solved}.`, `The output is the best policy so far. ${advice}`];
}

function boundsOf({ errorBound, lossBound, policy }: PlanResult): string {
  const loss = lossBound ? `; the policy loses at most ${formatBound(lossBound)}` : '';
  return boundOf(errorBound, policy.objective) + loss;
}

/** For a model without a start. */
function gainRows({ policy, plannedStates }: PlanResult): string[][] {
  const range = plannedStates > 0 && gainRange(policy)?.map(formatValue);
  if (!range) return [];
  const [least, most] = range;
  const gain = least === most ? `${most} per step` : `${least} to ${most} per step, by the state`;
  return [['Gain', gain]];
}

function startRows(
  { value, gain, actions, state }: StartSummary,
  { variables }: Policy,
): string[][] {
  const start = state
    ? listSome(variables.map(({ name }) => `${name}=${state[name]}`))
    : 'one of several states';
  const none = state ? 'none: the start is terminal' : 'depends on the state';
  return [
    ['Start', start],
    ...(gain === undefined ? [] : [['Gain', `${formatValue(gain)} per step`]]),
    [gain === undefined ? 'Value' : 'Bias', formatValue(value) + (state ? '' : ' on average')],
    ['Action', actions.length === 0 ? none : listSome(actions)],
  ];
}
