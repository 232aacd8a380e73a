import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { ActionParts, Clause } from '../../model/parts.js';
import type { Choice } from './choices.js';
import type { Transitions } from './transitions.js';

/** The slot of the present state, and the target of the next one. */
export const STATE = 0;
/** The target of the draw that picks one of a choice's rows, where the model has that draw. */
const ROW = 1;

/** Whether the reward depends on which of the transitions happens. */
export function hasRandomReward({ reward }: Transitions, { rows }: Choice): boolean {
  return rows.some((row) => reward[row] !== reward[rows[0]]);
}

/** Turns the choices of an action into formulas that switch on the state. */
export class ActionFormulas {
  /** By index: the constant for each state. */
  readonly states: readonly Formula[];

  constructor(
    private readonly builder: FormulaBuilder,
    private readonly table: Transitions,
  ) {
    this.states = table.states.map((_, state) => builder.valueAt(STATE, state));
  }

  /** @param isTerminal By state. There a condition need not rule the action out. */
  action(name: string, choices: readonly Choice[], isTerminal: readonly boolean[]): ActionParts {
    const { builder, table } = this;
    const [no, yes] = [builder.number(0), builder.number(1)];
    const isAlwaysAllowed = choices.length === isTerminal.filter((it) => !it).length;
    const when = isAlwaysAllowed ? undefined : this.byState(choices, no, () => yes);
    const drawsRow =
      builder.signature.draws.length > 0 && choices.some((it) => hasRandomReward(table, it));
    return {
      name,
      when,
      ...(drawsRow ? this.withDrawnRow(choices) : this.withMeanReward(choices)),
    };
  }

  private withMeanReward(choices: readonly Choice[]): Pick<ActionParts, 'effects' | 'reward'> {
    const { builder, states, table } = this;
    const next = this.byState(choices, states[0], (choice) =>
      this.chance(choice, (row) => states[table.next[row]]),
    );
    return {
      effects: new Map([[STATE, next]]),
      reward: this.byState(choices, builder.number(0), (it) => builder.number(this.meanReward(it))),
    };
  }

  /** The next state and the reward both follow from one draw, so a simulator pays what happened. */
  private withDrawnRow(choices: readonly Choice[]): Pick<ActionParts, 'effects' | 'reward'> {
    const { builder, states, table } = this;
    const zero = builder.number(0);
    const slot = builder.signature.outcomeSlot(ROW);
    const byRow = ({ rows }: Choice, valueOf: (row: number) => Formula): Formula =>
      builder.switch(
        slot,
        builder.signature.codes[slot].map((at) => valueOf(rows[Math.min(at, rows.length - 1)])),
      );
    const draw = this.byState(choices, zero, (it) =>
      this.chance(it, (_, at) => builder.number(at)),
    );
    const next = this.byState(choices, states[0], (it) =>
      byRow(it, (row) => states[table.next[row]]),
    );
    return {
      effects: new Map([
        [STATE, next],
        [ROW, draw],
      ]),
      reward: this.byState(choices, zero, (it) =>
        byRow(it, (row) => builder.number(table.reward[row])),
      ),
    };
  }

  /** @param elsewhere For the states in which the action is not allowed, where it is never used. */
  private byState(
    choices: readonly Choice[],
    elsewhere: Formula,
    formulaOf: (choice: Choice) => Formula,
  ): Clause {
    const cases = this.states.map(() => elsewhere);
    for (const choice of choices) cases[choice.state] = formulaOf(choice);
    return { formula: this.builder.switch(STATE, cases) };
  }

  private chance(
    { rows, divisor, isFaulty }: Choice,
    valueOf: (row: number, at: number) => Formula,
  ): Formula {
    if (isFaulty) {
      const outcomes = rows.map((row, at) => ({
        value: valueOf(row, at),
        probability: this.builder.number(this.table.probability[row]),
      }));
      return this.builder.chance(outcomes);
    }
    if (rows.length === 1) return valueOf(rows[0], 0);
    const probabilities = rows.map((row) => this.table.probability[row] / divisor);
    return this.builder.unsharedChance(rows.map(valueOf), probabilities);
  }

  private meanReward(choice: Choice): number {
    const { probability, reward } = this.table;
    if (choice.isFaulty || !hasRandomReward(this.table, choice)) return reward[choice.rows[0]];
    let [sum, total] = [0, 0];
    for (const row of choice.rows) {
      sum += probability[row] * reward[row];
      total += probability[row];
    }
    return sum / total;
  }
}
