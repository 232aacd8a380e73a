import type { State } from '../model/variable.js';
import { checkSettings } from './settings.js';

/** What a decider chooses from. Each list holds only allowed actions. */
export interface Situation<S extends State = State, A extends string = string> {
  readonly state: S;
  readonly allowed: readonly A[];
  /** The transitions observed so far. */
  readonly steps: number;
  /** The planner's choice, which may be none. Planning happens only when this is called. */
  best(): readonly A[];
  /** Those that the planner does not know here. */
  unknown(): readonly A[];
  /** The agent's seeded numbers, from 0 up to 1. */
  random(): number;
}

export interface Decider<S extends State = State, A extends string = string> {
  choose(situation: Situation<S, A>): A;
}

export class RandomDecider implements Decider {
  choose<A extends string>(situation: Situation<State, A>): A {
    return anyOf(situation.allowed, situation);
  }
}

/** Follows the plan, but takes a random action in a share of the steps. */
export class EpsilonGreedyDecider implements Decider {
  constructor(readonly exploration: number = 0.3) {
    checkSettings({ exploration }, ['exploration']);
  }

  choose<A extends string>(situation: Situation<State, A>): A {
    return anyOf(situation.random() < this.exploration ? [] : situation.best(), situation);
  }
}

/** Tries an unknown action while there is one, and otherwise follows the optimistic plan. */
export class RMaxDecider implements Decider {
  choose<A extends string>(situation: Situation<State, A>): A {
    const best = situation.best();
    const unknown = situation.unknown();
    const wanted = unknown.filter((action) => best.includes(action));
    return anyOf([wanted, unknown].find(({ length }) => length > 0) ?? best, situation);
  }
}

/** One of the actions, or of all allowed ones if there are none. */
function anyOf<A extends string>(
  actions: readonly A[],
  { allowed, random }: Situation<State, A>,
): A {
  const options = actions.length > 0 ? actions : allowed;
  return options[Math.floor(random() * options.length)];
}
