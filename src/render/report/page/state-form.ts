import type { Variable } from '../../../model/variable.js';
import type { PackedPolicy, PagePlot } from '../page-data.js';
import { fewestSteps } from '../stages.js';
import { Adviser } from './adviser.js';
import { showAdvice, showRefusal } from './answer.js';
import { element } from './dom.js';
import { LivePlot } from './live-plot.js';
import { packedSource } from './packed-source.js';
import { clearPath, showPath } from './path.js';
import { StateControls } from './state-controls.js';

const NOT_PLANNED =
  'It cannot be reached from the start. A report made with --all-states covers such states too.';
const LOST = 'From there, no policy is sure to reach a terminal state.';

/** Answers for the state in the form, whenever that changes. */
export class StateForm {
  private readonly adviser: Adviser;
  private readonly controls: StateControls;
  private readonly plot?: LivePlot;

  constructor(
    private readonly variables: readonly Variable[],
    private readonly policy: PackedPolicy,
    plot?: PagePlot,
  ) {
    this.adviser = new Adviser(variables, policy);
    this.controls = new StateControls(variables);
    if (!plot) return;
    const source = packedSource(variables, policy, plot, this.adviser);
    this.plot = new LivePlot(source, plot.axes, (point) => {
      this.controls.write(point, policy.horizon && fewestSteps(policy) + point[variables.length]);
      this.answer();
    });
  }

  start(): void {
    this.controls.watch(() => this.answer());
  }

  private answer(): void {
    const { variables, policy, controls } = this;
    clearPath();
    controls.all.forEach((control) => control.classList.remove('tested'));
    const asked = controls.read();
    if (!asked) return;
    const { state, stepsLeft } = asked;
    this.plot?.show(stepsLeft ? [...state, stepsLeft - fewestSteps(policy)] : state);
    const advice = this.adviser.advise(state, stepsLeft);
    if (!advice) return this.offerPlannedState(state, stepsLeft);
    const tests = advice.tests.map(
      (at) => `${variables[at].name} = ${variables[at].values[state[at]]}`,
    );
    showAdvice(advice, policy.actions, tests);
    if (!this.plot) showPath(advice);
    for (const at of advice.tests) controls.all[at].classList.add('tested');
  }

  private offerPlannedState(state: readonly number[], stepsLeft?: number): void {
    const button = element('button', '', 'Go to the nearest planned state');
    button.addEventListener('click', () => {
      const { all, lastChanged } = this.controls;
      this.controls.write(this.adviser.nearestPlanned(state, lastChanged, stepsLeft));
      this.answer();
      // The button is gone, and the keyboard must not lose its place.
      (all[lastChanged ?? 0] ?? all[0]).focus();
    });
    const [headline, reason] = this.adviser.isLost(state)
      ? ['This state is worth minus infinity.', LOST]
      : ['This state was not planned.', NOT_PLANNED];
    showRefusal(headline, element('p', 'remark', reason), button);
  }
}
