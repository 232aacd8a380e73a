import { countActions } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import type { ActionParts, ParameterValue } from '../../model/parts.js';
import type { State } from '../../model/variable.js';
import type { PlanResult } from '../../planning/result.js';
import { gainRange } from '../../policy/gain-range.js';
import type { Policy } from '../../policy/policy.js';
import type { StartSummary } from '../../policy/start-summary.js';
import type { StopReason } from '../../support/stop.js';
import { listSome } from '../../support/suggestion.js';
import { type Content, html, notes } from './html.js';
import type { Section } from './section.js';
import { counted, rounded, roundedUp, shortCount } from '../../support/numbers.js';

const CAUSES: Readonly<Record<StopReason, string>> = {
  'time-limit': 'ran out of time',
  'memory-limit': 'ran out of memory',
  'max-iterations': 'reached its limit of backups',
  settled: 'found no better policy in more rounds',
  interrupted: 'was interrupted',
  precision: 'could prove no better bound',
};

/** In characters: a parameter may be a whole table. */
const LONGEST_PARAMETER = 60;

type Fact = readonly [term: string, figure: string, remark: string];

export function summarySection(model: Model, result: PlanResult): Section {
  const { policy, plannedStates, method, initial, stoppedBy, shortfall } = result;
  const isPart = plannedStates < model.stateCount;
  const planned = isPart ? `${shortCount(plannedStates)} reachable and planned` : 'all planned';
  const parameters = Object.entries(model.parts.parameters ?? {}).map(describeParameter);
  const actionCount = method ? countActions(model.parts) : policy.actionNames.length;
  const facts: Fact[] = [
    ...(method ? estimateFacts(result) : initial ? startFacts(initial) : gainFacts(result)),
    [
      'States',
      shortCount(model.stateCount),
      `of ${counted(model.variables.length, 'variable')}${method ? '' : `; ${planned}`}`,
    ],
    [
      'Actions',
      actionCount === undefined ? 'very many' : shortCount(actionCount),
      listSome(model.parts.actions.map(describeAction)),
    ],
    objectiveFact(model, policy),
    method ? upperBoundFact(result) : errorBoundFact(result),
  ];
  const body: Content = [
    method &&
      html`<p class="note">
        <strong>Not proven optimal.</strong> This is the best policy that the anytime method found.
      </p>`,
    !method &&
      stoppedBy &&
      html`<p class="note">
        <strong>Not converged.</strong> Planning ${CAUSES[stoppedBy]}, so this is only the best
        policy found by then. ${shortfall && `The reason: ${shortfall.cause}.`}
        ${policy.horizon && `It has ${shortCount(result.iterations)} of ${counted(policy.horizon, 'step')} solved.`}
      </p>`,
    notes(result.warnings ?? []),
    html`<dl class="facts">
      ${facts.map(
        ([term, figure, remark]) =>
          html`<div class="card">
            <dt>${term}</dt>
            <dd class="figure">${figure}</dd>
            <dd class="remark">${remark}</dd>
          </div>`,
      )}
    </dl>`,
    initial?.state &&
      html`<p class="remark">The start state is ${describeState(initial.state)}.</p>`,
    parameters.length > 0 && html`<p class="remark">Parameters: ${parameters.join(', ')}.</p>`,
  ];
  return { id: 'summary', title: 'Summary', body };
}

export function describeState(state: State): string {
  return listSome(Object.entries(state).map(([name, value]) => `${name}=${value}`));
}

function describeParameter([name, value]: [string, ParameterValue]): string {
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  return `${name}=${text.length > LONGEST_PARAMETER ? `${text.slice(0, LONGEST_PARAMETER)}…` : text}`;
}

/** `repair (choosing crew, fix[…])`: the members of a family are named once. */
function describeAction({ name, choices = [] }: ActionParts): string {
  const chosen = new Set(choices.map((choice) => choice.name.replace(/\[.*\]$/, '[…]')));
  return chosen.size === 0 ? name : `${name} (choosing ${listSome([...chosen])})`;
}

function objectiveFact({ parts }: Model, { objective, discount, horizon }: Policy): Fact {
  if (objective === 'average') return ['Objective', 'average', 'reward per step in the long run'];
  if (objective === 'shortest-path')
    return ['Objective', 'shortest path', 'among the policies that surely end'];
  const ending = parts.finalReward ? ', then a final reward' : '';
  return [
    'Discount',
    String(discount),
    horizon ? `over ${counted(horizon, 'step')}${ending}` : 'no horizon',
  ];
}

function errorBoundFact({ errorBound, lossBound }: PlanResult): Fact {
  return [
    'Error bound',
    errorBound === null ? 'none' : roundedUp(errorBound),
    lossBound === null
      ? 'none could be proven'
      : `the policy loses at most ${roundedUp(lossBound)}`,
  ];
}

function upperBoundFact({ upperBound = null }: PlanResult): Fact {
  return upperBound === null
    ? ['Upper bound', 'none', 'none could be proven']
    : ['Upper bound', rounded(upperBound, 8), 'no policy can earn more'];
}

function estimateFacts({ estimate, initial }: PlanResult): Fact[] {
  const { mean, standardError, episodes } = estimate!;
  const earned: Fact = [
    initial ? 'Earns from the start' : 'Earns from a random state',
    rounded(mean, 5),
    `standard error ${roundedUp(standardError)}, over ${counted(episodes, 'fresh episode')}`,
  ];
  return [earned, ...(initial ? startFacts(initial).slice(1) : [])];
}

/** For a model without a start. */
function gainFacts({ policy, plannedStates }: PlanResult): Fact[] {
  const range = plannedStates > 0 && gainRange(policy)?.map((gain) => rounded(gain));
  return range ? [['Gain', [...new Set(range)].join(' to '), 'expected reward per step']] : [];
}

function startFacts({ value, gain, actions, state }: StartSummary): Fact[] {
  const [term, meaning] =
    gain === undefined ? ['Value', 'expected total reward'] : ['Gain', 'expected reward per step'];
  const none = state ? 'none' : 'depends';
  return [
    [
      `${term} at the start`,
      rounded(gain ?? value, 8),
      state ? meaning : 'on average over the starts',
    ],
    [
      'First action',
      listSome(actions) || none,
      state ? 'in the start state' : 'the start is random',
    ],
  ];
}
