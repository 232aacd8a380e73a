import { OptionError, QueryError } from '../support/errors.js';
import { StateSpace } from '../model/state-space.js';
import { suggest } from '../support/suggestion.js';
import { frozenVariable, type State, type Variable } from '../model/variable.js';
import type { Spaces, Transition } from '../problem/environment.js';
import type { Experience } from '../problem/experience.js';

/** The variables and actions of an agent: checks what it is told, and turns that into indices. */
export class Vocabulary<A extends string = string> {
  readonly variables: readonly Variable[];
  readonly actions: readonly A[];
  readonly space: StateSpace;
  private readonly actionIndices: ReadonlyMap<unknown, number>;

  constructor(spaces: Spaces<A>) {
    const { variables, actions } = spaces ?? {};
    if (!isDistinctList(actions, 'string')) {
      throw new OptionError('The actions must be a list of distinct names.');
    }
    const names = Array.isArray(variables) && variables.map((variable) => variable?.name);
    if (!isDistinctList(names, 'string')) {
      throw new OptionError(
        'The variables must be a list of { name, values }, with distinct names.',
      );
    }
    this.variables = variables.map(checkedVariable);
    this.actions = Object.freeze([...actions]);
    this.space = new StateSpace(this.variables);
    this.actionIndices = new Map(actions.map((action, index) => [action, index]));
  }

  actionIndex(action: unknown): number {
    const index = this.actionIndices.get(action);
    if (index !== undefined) return index;
    throw new QueryError(
      `Unknown action "${String(action)}". ${suggest(String(action), this.actions)}`,
    );
  }

  /** By action. */
  flags(allowed: readonly string[]): boolean[] {
    if (!Array.isArray(allowed) || allowed.length === 0) {
      throw new QueryError('The allowed actions must be a list with at least one action.');
    }
    const flags = this.actions.map(() => false);
    for (const action of allowed) flags[this.actionIndex(action)] = true;
    return flags;
  }

  experience(transition: Transition): Experience {
    if (typeof transition !== 'object' || transition === null) {
      throw new QueryError('A transition is an object with state, action, reward and next.');
    }
    const { reward, terminated = false } = transition;
    const action = this.actionIndex(transition.action);
    if (!Number.isFinite(reward)) {
      const shown = typeof reward === 'string' ? `"${reward}"` : String(reward);
      throw new QueryError(`The reward of a transition must be a finite number, not ${shown}.`);
    }
    if (typeof terminated !== 'boolean') {
      throw new QueryError(`"terminated" must be true or false, not ${String(terminated)}.`);
    }
    const allowed = transition.allowed && this.flags(transition.allowed);
    if (allowed?.[action] === false) {
      throw new QueryError(`The action "${transition.action}" is not among the allowed ones.`);
    }
    const [state, next] = (['state', 'next'] as const).map((part) =>
      this.encode(transition[part], part),
    );
    return { state, action, reward, next, terminated, allowed };
  }

  private encode(state: State, part: string): Int32Array {
    try {
      return this.space.encode(state);
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      throw new QueryError(`In "${part}" of a transition: ${error.reason}`);
    }
  }
}

function checkedVariable({ name, values }: Variable): Variable {
  const type = typeof values?.[0];
  const isValid = ['string', 'number', 'boolean'].includes(type) && isDistinctList(values, type);
  if (!isValid || (type === 'number' && !values.every(Number.isFinite))) {
    throw new OptionError(
      `The values of ${name} must be distinct, and all labels, all numbers or booleans.`,
    );
  }
  return frozenVariable({ name, values: type === 'boolean' ? [false, true] : values });
}

function isDistinctList(list: unknown, type: string): boolean {
  return (
    Array.isArray(list) &&
    list.length > 0 &&
    list.every((item) => typeof item === type) &&
    new Set(list).size === list.length
  );
}
