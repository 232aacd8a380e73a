import type { Meter } from '../../graph/meter.js';
import type { Formula } from '../../model/formula.js';
import type { Lottery } from '../../model/lottery.js';
import { type ActionSets, NO_ACTIONS } from '../action-sets.js';
import { Allowance } from '../budget.js';
import { StateList } from '../policy/state-list.js';
import { type Action, deadEndError, type Problem } from '../problem.js';
import { Stepper } from '../stepper.js';
import { FINAL_ROW, FlatProblem } from '../tables/flat-problem.js';
import { usualEffects } from '../usual-effects.js';
import { forEachStart } from './start-states.js';
import { Successors } from './successors.js';

/** A choice is compared with this many earlier ones of its state, to see if it is the same. */
const MOST_COMPARED_CHOICES = 16;
const UNKNOWN = -1;

/** Where an action differs from the usual effects. */
interface Exception {
  readonly variable: number;
  readonly effect?: Formula;
}

/** In the units of a meter, without the entries of the state's rows. */
export function workPerState({ signature, actions }: Problem): number {
  return ((signature.variables.length + 4) * (actions.length + 8)) / 8;
}

/** Lists states one by one, with all that can be done in each. */
export class Explorer {
  readonly states: StateList;
  readonly flat: FlatProblem;
  private readonly meter: Allowance;
  private readonly stepper: Stepper;
  private readonly successors: Successors;
  private readonly usual: (Formula | undefined)[];
  private readonly exceptions: Exception[][];
  private readonly usualLotteries: Lottery[] = [];
  private readonly state: Int32Array;
  private usualRow = UNKNOWN;
  private isSeeded = false;

  constructor(
    private readonly problem: Problem,
    private readonly allStates: boolean,
    private readonly actionSets: ActionSets,
    parent: Meter,
  ) {
    const meter = (this.meter = new Allowance(parent));
    const { sizes } = problem.signature.space;
    this.states = new StateList(sizes, meter);
    this.flat = new FlatProblem(meter);
    this.stepper = new Stepper(problem, () => meter.spend(sizes.length));
    this.successors = new Successors(this.states, this.flat, meter);
    this.state = new Int32Array(sizes.length);
    const independent = problem.actions.filter(({ coupled }) => coupled.length === 0);
    this.usual = usualEffects(independent, sizes.length);
    this.exceptions = problem.actions.map(({ effects }) => {
      const exceptions: Exception[] = [];
      this.usual.forEach((usual, variable) => {
        const effect = effects.get(variable)?.formula;
        if (effect !== usual) exceptions.push({ variable, effect });
      });
      return exceptions;
    });
  }

  /** Goes on to the end, or returns false as soon as the states found so far promise more work. */
  explore(mostWork: number): boolean {
    const { flat, states, state, meter } = this;
    const work = workPerState(this.problem);
    const isFinished = meter.attempt(mostWork - meter.work, () => {
      if (!this.isSeeded && !this.seed(mostWork / work)) return false;
      this.isSeeded = true;
      flat.rollBack();
      while (flat.stateCount < states.count) {
        const perState = work + flat.entryCount / (flat.stateCount + 1);
        if (states.count * perState > mostWork) return false;
        this.stepper.evaluator.load(states.stateAt(flat.stateCount, state));
        this.addChoices();
        flat.finishState();
        meter.spend(work);
      }
      return true;
    });
    if (isFinished) states.packed.detach();
    return isFinished ?? false;
  }

  private seed(mostStates: number): boolean {
    const { states, meter } = this;
    const add = (state: Int32Array): boolean => {
      meter.spend(1);
      return states.add(state) < mostStates;
    };
    if (!this.allStates) return forEachStart(this.problem, add);
    const state = new Int32Array(states.sizes.length);
    for (let variable = 0; variable >= 0;) {
      if (!add(state)) return false;
      variable = state.length - 1;
      while (variable >= 0 && ++state[variable] === states.sizes[variable]) state[variable--] = 0;
    }
    return true;
  }

  private addChoices(): void {
    const { stepper, flat, usual } = this;
    const { actions, stateReward, sharedReward } = this.problem;
    const own = stepper.sum(stateReward);
    if (stepper.isTerminal()) return flat.addChoice(FINAL_ROW, own, NO_ACTIONS);

    for (let variable = 0; variable < usual.length; variable++) {
      this.usualLotteries[variable] = this.lottery(variable, usual[variable]);
      this.successors.lotteries[variable] = this.usualLotteries[variable];
    }
    this.usualRow = UNKNOWN;
    const common = own + stepper.sum(sharedReward);
    const first = flat.choiceCount;
    for (let index = 0; index < actions.length; index++) {
      const action = actions[index];
      if (!stepper.allows(action)) continue;
      const row = action.coupled.length > 0 ? this.coupledRow(action) : this.independentRow(index);
      this.addChoice(first, row, common + stepper.reward(action), index);
    }
    if (flat.choiceCount === first) throw deadEndError(this.problem, this.state);
  }

  private addChoice(first: number, row: number, reward: number, action: number): void {
    const { flat, actionSets } = this;
    const end = Math.min(flat.choiceCount, first + MOST_COMPARED_CHOICES);
    for (let choice = first; choice < end; choice++) {
      if (flat.choiceRow[choice] !== row || flat.choiceReward[choice] !== reward) continue;
      flat.choiceSet[choice] = actionSets.with(flat.choiceSet[choice], action);
      return;
    }
    flat.addChoice(row, reward, actionSets.with(NO_ACTIONS, action));
  }

  private independentRow(action: number): number {
    const { successors, usualLotteries } = this;
    const exceptions = this.exceptions[action];
    let isUsual = true;
    for (let i = 0; i < exceptions.length; i++) {
      const { variable, effect } = exceptions[i];
      successors.lotteries[variable] = this.lottery(variable, effect);
      if (successors.lotteries[variable] !== usualLotteries[variable]) isUsual = false;
    }
    if (isUsual)
      return this.usualRow === UNKNOWN ? (this.usualRow = successors.row()) : this.usualRow;
    const row = successors.row();
    for (let i = 0; i < exceptions.length; i++) {
      successors.lotteries[exceptions[i].variable] = usualLotteries[exceptions[i].variable];
    }
    return row;
  }

  private coupledRow(action: Action): number {
    const { successors, stepper, usualLotteries } = this;
    stepper.forEachCase(action, action.coupled, (chance) => {
      for (let variable = 0; variable < usualLotteries.length; variable++) {
        successors.lotteries[variable] = stepper.outcome(action, variable);
      }
      successors.addCase(chance);
    });
    usualLotteries.forEach((lottery, variable) => (successors.lotteries[variable] = lottery));
    return this.flat.finishRow();
  }

  private lottery(variable: number, effect: Formula | undefined): Lottery {
    const { evaluator } = this.stepper;
    if (!effect) return evaluator.lotteries.certainty(this.state[variable]);
    return evaluator.lottery(effect, this.state.length + variable);
  }
}
