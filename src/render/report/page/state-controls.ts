import { StateSpace } from '../../../model/state-space.js';
import type { Variable } from '../../../model/variable.js';
import { showRefusal } from './answer.js';
import { byId } from './dom.js';

type Control = HTMLSelectElement | HTMLInputElement;

/** The fields of the form: one for each variable, and perhaps one for the steps left. */
export class StateControls {
  readonly all: readonly Control[];
  lastChanged?: number;
  private readonly space: StateSpace;
  private readonly stepsLeft = byId<HTMLInputElement>('steps-left') as HTMLInputElement | null;

  constructor(private readonly variables: readonly Variable[]) {
    this.space = new StateSpace(variables);
    this.all = variables.map((_, at) => byId<Control>(`variable-${at}`));
  }

  /** Calls it now, and after each change. */
  watch(answer: () => void): void {
    const form = byId('state');
    form.addEventListener('input', ({ target }) => {
      this.lastChanged = this.all.indexOf(target as Control);
      answer();
    });
    // The controls are reset only after the event.
    form.addEventListener('reset', () => setTimeout(answer));
    form.addEventListener('submit', (event) => event.preventDefault());
    answer();
  }

  /** The state has a value index for each variable. If a field is wrong, it says so instead. */
  read(): { state: number[]; stepsLeft?: number } | undefined {
    const { variables, all, stepsLeft } = this;
    const state = all.map((control, at) =>
      'selectedIndex' in control ? control.selectedIndex : this.space.indexOf(at, control.value),
    );
    const unknown = state.indexOf(-1);
    if (unknown >= 0) {
      showRefusal(`"${all[unknown].value}" is not a value of ${variables[unknown].name}.`);
    } else if (stepsLeft && !(stepsLeft.value && stepsLeft.checkValidity())) {
      showRefusal(
        `The steps left must be a whole number from ${stepsLeft.min} to ${stepsLeft.max}.`,
      );
    } else return { state, stepsLeft: stepsLeft?.valueAsNumber };
    return undefined;
  }

  write(state: readonly number[], stepsLeft?: number): void {
    if (stepsLeft !== undefined) this.stepsLeft!.valueAsNumber = stepsLeft;
    this.all.forEach((control, at) => {
      if ('selectedIndex' in control) control.selectedIndex = state[at];
      else control.value = String(this.variables[at].values[state[at]]);
    });
  }
}
