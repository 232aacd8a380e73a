// What the sections beside the cpfs come to, once they are ground.
import { ModelError } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Chosen } from './blocks.js';
import type { Grounder, Statement } from './grounder.js';
import { conjunctsOf } from './linear.js';
import type { Expression } from './syntax.js';
import { isConstant, type Term } from './terms.js';

export interface Conditions {
  /** Conjuncts that actions must meet. */
  readonly preconditions: readonly Statement[];
  /** Conjuncts that hold in every state which can be reached. */
  readonly invariants: readonly Statement[];
  readonly endings: readonly Statement[];
}

interface Section {
  /** As the subject of a message. */
  readonly owner: string;
  readonly expressions: readonly Expression[];
  readonly mayAct?: boolean;
  /** Whether each expression must hold, and so cannot be false in every state. */
  readonly mustHold?: boolean;
}

function sectionsOf({ domain, instance: { terminateWhen } }: Chosen): Section[] {
  return [
    { owner: 'The constraint', expressions: domain.constraints, mayAct: true, mustHold: true },
    { owner: 'The precondition', expressions: domain.preconditions, mayAct: true, mustHold: true },
    { owner: 'The invariant', expressions: domain.invariants, mustHold: true },
    { owner: 'The termination', expressions: domain.termination.concat(terminateWhen ?? []) },
  ];
}

/** Checks the names and types in the reward and the conditions. */
export function checkSections(grounder: Grounder, chosen: Chosen, mistakes: Mistakes): void {
  const { domain } = chosen;
  const { reward } = domain;
  if (reward) mistakes.attempt(() => grounder.check(reward, 'The reward'));
  else mistakes.add(new ModelError('The domain has no reward. Add "reward = …;".', domain));
  for (const { owner, expressions } of sectionsOf(chosen)) {
    for (const expression of expressions) mistakes.attempt(() => grounder.check(expression, owner));
  }
}

export function groundConditions(grounder: Grounder, chosen: Chosen): Conditions {
  const { terms } = grounder;
  const mistakes = new Mistakes();
  const [constraints, preconditions, invariants, endings] = sectionsOf(chosen).map((section) =>
    section.expressions.flatMap((expression): Statement[] => {
      const { term: given, origin } = grounder.statement(expression, section.owner);
      const term = terms.truth(given);
      const fault = faultOf(term, section);
      if (fault) mistakes.add(new ModelError(`${section.owner} ${fault}.`, origin));
      if (!section.mustHold) return [{ term, origin }];
      if (term === terms.one) return [];
      return conjunctsOf(term).map((part) => ({ term: terms.truth(part), origin }));
    }),
  );
  mistakes.throwIfAny();
  return {
    preconditions: [...constraints.filter(({ term }) => term.readsAction), ...preconditions],
    invariants: [...constraints.filter(({ term }) => !term.readsAction), ...invariants],
    endings,
  };
}

function faultOf(term: Term, { mayAct, mustHold }: Section): string | undefined {
  if (mustHold && isConstant(term, 0)) return 'can never hold in this instance';
  const stray = term.isRandom || term.readsVariate ? 'chance' : readBeyondState(term, mayAct);
  const allowed = mayAct ? 'the state and the action' : 'the state';
  return stray && `can depend only on ${allowed}, but it reads ${stray}`;
}

/** The name of something that the term reads and that is not the present state. */
export function readBeyondState(whole: Term, mayAct: boolean = false): string | undefined {
  const visited = new Set([whole]);
  for (const term of visited) {
    for (const part of term.parts) visited.add(part);
    if (term.kind !== 'read') continue;
    const { role, name } = term.source;
    if (role === 'next') return `the next value of ${name}`;
    if (role === 'draw') return `${name}, which is random`;
    if (role === 'action' && !mayAct) return `the action ${name}`;
  }
  return undefined;
}
