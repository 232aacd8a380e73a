// The header of a table of transitions, which is a model. The reader of logs must know it too.
import { nameKey, presentNames, USUAL_NAMES } from './column-names.js';

const STATE = [
  ...['state', 'states', 's', 'currentstate', 'fromstate', 'statefrom', 'from', 'source'],
  ...['sourcestate', 'src', 'startstate', 'origin', 'current', 'stateid', 'idstatefrom'],
];

/** The usual names of its columns, as `nameKey`s. */
const NAMES = {
  state: STATE,
  action: [...USUAL_NAMES.action, 'choice', 'actionid', 'idaction'],
  next: [
    ...['next', 'tostate', 'stateto', 'to', 'target', 'targetstate', 'destination', 'dest', 'dst'],
    ...['destinationstate', 'endstate', 'successor', 'successorstate', 'sp', 's2', 'idstateto'],
  ],
  probability: [
    ...['probability', 'probabilities', 'prob', 'probs', 'proba', 'pr', 'p', 'chance'],
    ...['transitionprobability', 'transitionprob', 'transprob'],
  ],
  reward: [...USUAL_NAMES.reward, 'expectedreward', 'immediatereward'],
  cost: ['cost', 'costs', 'c', 'expectedcost', 'immediatecost'],
  terminated: USUAL_NAMES.terminated,
} as const satisfies Record<string, readonly string[]>;

export type TransitionRole = keyof typeof NAMES;

const ROLES = Object.keys(NAMES) as TransitionRole[];

/** The columns that every such table has, besides a reward or a cost. */
export const REQUIRED_ROLES = ['state', 'action', 'next', 'probability'] as const;

export const NUMBER_ROLES = ['probability', 'reward', 'cost'] as const;

/** As in `cost (EUR)` and `P(s'|s,a)`. */
const REMARK = /[([][^()[\]]*[)\]]\s*$/;

export function transitionRoleOf(heading: string): TransitionRole | undefined {
  const isNamed = (role: TransitionRole, name: string): boolean =>
    (NAMES[role] as readonly string[]).includes(nameKey(name));
  const role =
    ROLES.find((it) => isNamed(it, heading)) ??
    NUMBER_ROLES.find((it) => isNamed(it, heading.replace(REMARK, '')));
  if (role) return role;
  return presentNames(heading.trim()).some((it) => STATE.includes(nameKey(it)))
    ? 'next'
    : undefined;
}

/** Unlike `p` or `chance`, which a log may have for something else. */
export function isPlainlyProbability(heading: string): boolean {
  return transitionRoleOf(heading) === 'probability' && /prob/i.test(heading);
}

export function countRequiredRoles(headings: readonly string[]): number {
  const roles = headings.map(transitionRoleOf);
  return REQUIRED_ROLES.filter((role) => roles.includes(role)).length;
}
