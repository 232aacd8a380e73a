import type { State, Variable } from '../../model/variable.js';
import { plansNothing } from '../../policy/picture.js';
import { checkPolicy, type Policy } from '../../policy/policy.js';
import { scopeOf } from '../../policy/scope.js';
import { type Meter, UNMETERED } from '../../support/meter.js';
import { COUNT, type OptionRule, validateOptions } from '../../support/option-rules.js';
import { columnsOf } from './columns.js';
import { type CubeRule, endsInOtherwise } from './cube.js';
import { attempt } from './work-limit.js';
import { pathRules } from './path-rules.js';
import { type Period, periodsOf } from './periods.js';
import { Phrases } from './phrases.js';
import type { Chooser } from './rewrite.js';
import type { RuleTable } from './rule-table.js';
import { search } from './search.js';
import { isTooWide, NO_ACTION, taskOf } from './task.js';

export type { PolicyRule, RuleCondition, RuleTable } from './rule-table.js';

export interface RulesOptions {
  /**
   * Where there is a horizon, which is the default. With `all`, rules may test a variable named
   * `steps left`.
   */
  readonly stepsLeft?: number | 'all';
  /** A longer list is cut short. The default is 2,000. */
  readonly maxRules?: number;
}

const DEFAULT_MAX_RULES = 2000;
/** Even a few rules are better taken from a list that was finished and shortened. */
const LEAST_SOUGHT = 400;

const OPTIONS: Record<keyof RulesOptions, OptionRule> = {
  stepsLeft: ['a number or "all"', (value) => typeof value === 'number' || value === 'all'],
  maxRules: COUNT,
};

/** The policy as a short list of rules. It is not always the shortest, which is NP-hard to find. For an anytime policy, those of a small tree like it. */
export function policyRules<S extends State, A extends string>(
  policy: Policy<S, A>,
  options: RulesOptions = {},
): RuleTable<A> {
  checkPolicy(policy);
  validateOptions(options, OPTIONS);
  return rulesOf(policy, options, UNMETERED);
}

/** @internal */
export function rulesOf<S extends State, A extends string>(
  given: Policy<S, A>,
  options: RulesOptions,
  meter: Meter,
): RuleTable<A> {
  const policy = given.shown(options.stepsLeft === 'all' ? {} : { stepsLeft: options.stepsLeft });
  const { maxRules = DEFAULT_MAX_RULES } = options;
  const periods = periodsOf(policy, options.stepsLeft);
  const cubeRules = cubeRulesOf(policy, periods, Math.max(maxRules, LEAST_SOUGHT), meter).slice(
    0,
    maxRules,
  );
  const columns = columnsOf(policy.variables, periods).filter(({ index }) =>
    cubeRules.some(({ cube }) => cube[index]),
  );
  const isComplete = endsInOtherwise(cubeRules);
  const stepsLeft = policy.horizon && (options.stepsLeft ?? policy.horizon);
  return {
    variables: columns.map(({ variable }) => variable),
    rules: cubeRules.map(({ cube, action }) => ({
      conditions: columns.flatMap((column) => column.conditionIn(cube, meter) ?? []),
      action: action === NO_ACTION ? undefined : policy.actionNames[action],
    })),
    isComplete,
    stepsLeft,
    notes: notesOn(policy, stepsLeft, isComplete),
  };
}

function cubeRulesOf(
  { data }: Policy,
  periods: readonly Period[],
  mostRules: number,
  meter: Meter,
): CubeRule[] {
  if (plansNothing(data)) return [];
  const stages = periods.map(({ decisions }) => decisions);
  const byPaths = (): CubeRule[] =>
    stages.length === 1 ? pathRules(data, stages[0], mostRules, meter) : [];
  const task = !isTooWide(data) && attempt(meter, (work) => taskOf(data, stages, work));
  if (!task) return byPaths();
  const period: Variable = { name: 'period', values: [...periods.keys()] };
  const phrases = [...data.variables, period].map((variable) => new Phrases(variable));
  const choose: Chooser = (index, needed, safe) => phrases[index].plainest(needed, safe);
  const found = search(task, mostRules, choose, meter);
  if (endsInOtherwise(found)) return found;
  const paths = byPaths();
  return found.length === 0 || endsInOtherwise(paths) ? paths : found;
}

function notesOn(
  { converged, horizon, data }: Policy,
  stepsLeft: RuleTable['stepsLeft'],
  isComplete: boolean,
): string[] {
  const steps = (count?: number): string => `${count} ${count === 1 ? 'step' : 'steps'} left`;
  const notes: string[] = [];
  if (!isComplete) notes.push('Cut short: these rules hold, but some states match none of them.');
  if (data.caveat) notes.push(...data.caveat);
  else if (!converged)
    notes.push('Not converged: planning stopped early, so actions may not be optimal.');
  if (stepsLeft === 'all') notes.push(`The rules hold with up to ${steps(horizon)}.`);
  else if (stepsLeft) notes.push(`The rules hold only with ${steps(stepsLeft)}.`);
  const scope = scopeOf(data);
  if (scope) notes.push(`The rules hold only for ${scope}.`);
  return notes;
}
