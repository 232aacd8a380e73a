import type { Variable } from '../../model/variable.js';
import { pictureGraph, plansNothing } from '../../policy/picture.js';
import type { Policy } from '../../policy/policy.js';
import { scopeOf } from '../../policy/scope.js';
import { type Html, html, notes } from './html.js';
import { viewer } from './inline-svg.js';
import type { Packing } from './pack-policy.js';
import type { PackedPolicy } from './page-data.js';
import { type LeadingPlot, plotPanel } from './plot-panel.js';
import { policyPictures } from './policy-pictures.js';
import type { Section } from './section.js';
import { fewestSteps } from './stages.js';
import { counted, shortCount } from '../../support/numbers.js';

/** A variable with more values than this is typed in. */
const LONGEST_MENU = 200;
const LONGEST_NARROW_NAME = 14;
const NO_FORM = 'The policy is too large for this file, so there is no form to ask it in.';

/** The form and the picture, side by side. */
export async function policySection(
  policy: Policy,
  { packed, choices }: Packing,
  start: readonly number[],
): Promise<Section> {
  const heading = { id: 'policy', title: 'Policy' };
  if (plansNothing(policy.data)) return { ...heading, body: notes(['No state was planned.']) };
  const { figures, isComplete, cut } = await policyPictures(policy, choices);
  const gaps = [
    ...(packed ? gapsOf(packed) : [NO_FORM]),
    !isComplete && 'The policy is not drawn for every number of steps left.',
  ];
  const scope = scopeOf(policy.data);
  const body = html`<p>
      ${packed && 'Choose a state to see what to do there, and what each action is worth.'} Read the
      picture from the top: follow each variable's value down to an action.
      ${scope && `It holds for ${scope}.`}
      ${
        policy.stage().ties
          ? 'It shows only the first of tied actions.'
          : 'Actions in one box are equally good.'
      }
    </p>
    ${notes(gaps)}
    <div class="${packed && 'explorer'}">
      ${packed && form(policy.variables, start, packed.horizon, fewestSteps(packed))}
      <div id="picture">
        <p id="picture-note" class="note" ${!cut && 'hidden'}>${cut}</p>
        ${viewer('Picture of the policy', figures)}
      </div>
    </div>`;
  return { ...heading, body, omissions: [cut, ...gaps] };
}

/** The form asks the policy itself, and the picture is of a tree like it. */
export async function anytimePolicySection(
  policy: Policy,
  hasForm: boolean,
  start: readonly number[],
): Promise<Section> {
  const tree = policy.shown();
  const { figures, cut } = await policyPictures(tree, new Map([[0, pictureGraph(tree.data, {})]]));
  const gaps = [!hasForm && NO_FORM, cut];
  const body = html`<p>
      ${hasForm && 'Choose a state to see what the policy does there.'} Read the picture from the
      top: follow each variable's value down to an action.
    </p>
    ${notes(gaps)}
    <div class="${hasForm && 'explorer'}">
      ${hasForm && form(policy.variables, start, policy.horizon, 1)}
      <div id="picture">
        ${notes([tree.data.caveat!.join(' ')])}
        ${viewer('Picture of a tree like the policy', figures)}
      </div>
    </div>`;
  return { id: 'policy', title: 'Policy', body, omissions: gaps };
}

/** The form and a plot, side by side. An anytime policy has a form without being packed. */
export async function plottedPolicySection(
  policy: Policy,
  plot: LeadingPlot,
  start: readonly number[],
  packed?: PackedPolicy,
  hasForm: boolean = packed !== undefined,
): Promise<Section> {
  const gaps = packed ? gapsOf(packed) : [!hasForm && NO_FORM];
  const [horizon, leastSteps] = packed
    ? [packed.horizon, fewestSteps(packed)]
    : [policy.horizon, 1];
  const advice = packed
    ? 'Click the plot, or choose a state in the form, to see what to do there and what each action is worth. The form also sets the variables that are not on an axis.'
    : hasForm && 'Choose a state to see what the policy does there.';
  const body = html`${advice && html`<p>${advice}</p>`} ${notes(gaps)}
    <div class="${hasForm && 'explorer plotted'}">
      ${hasForm && form(policy.variables, start, horizon, leastSteps)} ${await plotPanel(plot)}
    </div>`;
  return { id: 'policy', title: 'Policy', body, omissions: gaps };
}

function gapsOf(packed: PackedPolicy): (string | false)[] {
  const { stages, stageCount, model, horizon } = packed;
  const valued = model ? stages.filter(({ value }) => value !== undefined).length : 0;
  // An action's value needs the stage after it.
  const fewestValued = stageCount - valued + 2;
  const hasNoValues = valued === 0 || fewestValued > (horizon ?? Infinity);
  return [
    stages.length < stageCount &&
      `The form answers only with at least ${counted(fewestSteps(packed), 'step')} left, to keep the file small.`,
    valued < stageCount &&
      (hasNoValues
        ? 'The values of actions are left out, to keep the file small.'
        : `Actions have values only with at least ${counted(fewestValued, 'step')} left, to keep the file small.`),
  ];
}

function form(
  variables: readonly Variable[],
  start: readonly number[],
  horizon: number | undefined,
  leastSteps: number,
): Html {
  const fields = variables.map((variable, at) =>
    field(`variable-${at}`, variable.name, control(variable, `variable-${at}`, start[at])),
  );
  const isWide = variables.some(({ name }) => name.length > LONGEST_NARROW_NAME);
  return html`<div class="asking">
    <form id="state" aria-label="State" autocomplete="off">
      <div class="fields ${isWide && 'wide'}">${fields}</div>
      <div class="form-end">
        ${horizon !== undefined && stepsField(leastSteps, horizon)}<button type="reset">
          Reset
        </button>
      </div>
    </form>
    <div id="answer" class="card">
      <div id="verdict" role="status"></div>
      <div id="reasons"></div>
      <noscript>The form needs JavaScript. Open this file in a web browser.</noscript>
    </div>
  </div>`;
}

function stepsField(least: number, horizon: number): Html {
  const input = html`<input
    id="steps-left"
    type="number"
    min="${least}"
    max="${horizon}"
    value="${horizon}"
  />`;
  return field('steps-left', `Steps left (${shortCount(least)} to ${shortCount(horizon)})`, input);
}

function field(id: string, label: string, input: Html): Html {
  return html`<div class="field"><label for="${id}">${label}</label>${input}</div>`;
}

function control({ values }: Variable, id: string, chosen: number): Html {
  if (values.length > LONGEST_MENU)
    return html`<input id="${id}" value="${String(values[chosen])}" />`;
  const options = values.map(
    (value, at) => html`<option ${at === chosen && 'selected'}>${String(value)}</option>`,
  );
  return html`<select id="${id}">
    ${options}
  </select>`;
}
