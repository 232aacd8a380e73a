import type { Model } from '../../model/model.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import { Policy } from '../../policy/policy.js';
import type { SimulationResult } from '../../simulation/simulate.js';
import { counted, formatFixed, formatValue } from '../../support/numbers.js';
import { aligned, modelRows, objectiveOf } from './wording.js';

type Figures = Omit<SimulationResult, 'aborted'>;

export function simulationSummary(model: Model, behaviour: Behaviour, result: Figures): string[] {
  const policy = behaviour instanceof Policy ? behaviour : undefined;
  const { episodes, steps, seed, meanLength, warmUpSteps } = result;
  const average = meanLength < steps ? ` (${Number(formatFixed(meanLength, 1))} on average)` : '';
  const run = `${counted(episodes, 'episode')} of at most ${counted(steps, 'step')}${average}`;
  const planned = policy?.objective === 'average' ? 'Planned gain' : 'Planned value';
  return aligned([
    ...modelRows(model),
    ['Objective', objectiveOf(result)],
    ['Run', `${run}, ${mannerOf(behaviour)}, seed ${seed}`],
    ...(warmUpSteps
      ? [['Warm-up', `the first ${counted(warmUpSteps, 'step')} of each, not counted`]]
      : []),
    [result.objective === 'average' ? 'Reward per step' : 'Mean return', returnOf(result)],
    ...(policy?.kind === 'exact' && episodes > 0
      ? [[planned, plannedValueOf(policy, result)]]
      : []),
  ]);
}

export function mannerOf(behaviour: Behaviour): string {
  if (behaviour === 'random') return 'at random';
  return behaviour instanceof Policy ? 'by the policy' : 'by the rule';
}

function returnOf({ episodes, mean, interval }: Figures): string {
  if (episodes === 0) return 'unknown: no episode was completed';
  if (episodes === 1) return `${formatValue(mean)}; one episode gives no confidence interval`;
  return `${formatValue(mean)}; 95% confidence interval ${interval.map(formatValue).join(' to ')}`;
}

function plannedValueOf(policy: Policy, result: Figures): string {
  const isSameObjective =
    policy.objective === result.objective &&
    policy.discount === result.discount &&
    !policy.horizon === !result.horizon;
  return [
    formatValue(result.plannedValue!),
    ...(result.plannedValueIsSampled ? ['on average over the starts drawn'] : []),
    ...(isSameObjective ? [] : [`for ${objectiveOf(policy)}`]),
    ...(policy.converged ? [] : ['not converged']),
  ].join(', ');
}
