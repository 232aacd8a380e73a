// The second script of a report on an anytime policy. It holds the code that decides, which other
// reports need not carry.
import { parsePolicy } from '../../../formats/policy/parse-policy.js';
import { FmdpError } from '../../../support/errors.js';
import { rounded } from '../../../support/numbers.js';
import type { PageData } from '../page-data.js';
import { showRefusal } from './answer.js';
import { byId, element, fill } from './dom.js';
import { StateControls } from './state-controls.js';

const { variables, anytimePolicy } = JSON.parse(byId('data').textContent) as PageData;
const policy = parsePolicy(anytimePolicy!);
const controls = new StateControls(variables);

controls.watch(() => {
  const asked = controls.read();
  if (!asked) return;
  const state = policy.space.decode(asked.state);
  try {
    const action = policy.action(state, asked.stepsLeft);
    const value = rounded(policy.value(state, asked.stepsLeft));
    const [heading, worth] =
      action === undefined
        ? ['Terminal state', `The state is worth ${value}.`]
        : ["The policy's action", `By its own estimate, the state is worth about ${value}.`];
    fill(
      byId('verdict'),
      element('p', 'remark', heading),
      element('p', 'figure', action ?? 'No action'),
      element('p', 'remark', worth),
    );
  } catch (error) {
    if (!(error instanceof FmdpError)) throw error;
    showRefusal(error.message);
  }
});
