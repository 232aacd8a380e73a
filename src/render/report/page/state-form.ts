import { StateSpace } from '../../../model/state-space.js';
import type { Variable } from '../../../model/variable.js';
import type { PackedPolicy } from '../page-data.js';
import { fewestSteps } from '../stages.js';
import { Adviser } from './adviser.js';
import { showAdvice, showRefusal } from './answer.js';
import { byId, element } from './dom.js';
import { clearPath, showPath } from './path.js';

const NOT_PLANNED =
  'It cannot be reached from the start. A report made with --all-states covers such states too.';
const LOST = 'From there, no policy is sure to reach a terminal state.';

type Control = HTMLSelectElement | HTMLInputElement;

/** Answers for the state in the form, whenever that changes. */
export class StateForm {
  private readonly space: StateSpace;
  private readonly adviser: Adviser;
  private readonly controls: readonly Control[];
  private readonly stepsLeft = byId<HTMLInputElement>('steps-left') as HTMLInputElement | null;
  private lastChanged?: number;

  constructor(
    private readonly variables: readonly Variable[],
    private readonly policy: PackedPolicy,
  ) {
    this.space = new StateSpace(variables);
    this.adviser = new Adviser(variables, policy);
    this.controls = variables.map((_, at) => byId<Control>(`variable-${at}`));
  }

  start(): void {
    const form = byId('state');
    form.addEventListener('input', ({ target }) => {
      this.lastChanged = this.controls.indexOf(target as Control);
      this.answer();
    });
    // The controls are reset only after the event.
    form.addEventListener('reset', () => setTimeout(() => this.answer()));
    form.addEventListener('submit', (event) => event.preventDefault());
    this.answer();
  }

  private answer(): void {
    const { variables, policy, controls, stepsLeft } = this;
    clearPath();
    controls.forEach((control) => control.classList.remove('tested'));
    const state = controls.map((control, at) =>
      'selectedIndex' in control ? control.selectedIndex : this.space.indexOf(at, control.value),
    );
    const unknown = state.indexOf(-1);
    if (unknown >= 0) {
      return showRefusal(
        `"${controls[unknown].value}" is not a value of ${variables[unknown].name}.`,
      );
    }
    if (stepsLeft && !(stepsLeft.value && stepsLeft.checkValidity())) {
      const range = `from ${fewestSteps(policy)} to ${policy.horizon}`;
      return showRefusal(`The steps left must be a whole number ${range}.`);
    }
    const advice = this.adviser.advise(state, stepsLeft?.valueAsNumber);
    if (!advice) return this.offerPlannedState(state, stepsLeft?.valueAsNumber);
    const tests = advice.tests.map(
      (at) => `${variables[at].name} = ${variables[at].values[state[at]]}`,
    );
    showAdvice(advice, policy.actions, tests);
    showPath(advice);
    for (const at of advice.tests) controls[at].classList.add('tested');
  }

  private offerPlannedState(state: readonly number[], stepsLeft?: number): void {
    const button = element('button', '', 'Go to the nearest planned state');
    button.addEventListener('click', () => {
      this.adviser.nearestPlanned(state, this.lastChanged, stepsLeft).forEach((index, at) => {
        const control = this.controls[at];
        if ('selectedIndex' in control) control.selectedIndex = index;
        else control.value = String(this.variables[at].values[index]);
      });
      this.answer();
      // The button is gone, and the keyboard must not lose its place.
      (this.controls[this.lastChanged ?? 0] ?? this.controls[0]).focus();
    });
    const [headline, reason] = this.adviser.isLost(state)
      ? ['This state is worth minus infinity.', LOST]
      : ['This state was not planned.', NOT_PLANNED];
    showRefusal(headline, element('p', 'remark', reason), button);
  }
}
