import { slotsOf } from '../../model/formula.js';
import { type Clause, type ModelParts, stepReader } from '../../model/parts.js';
import type { Value } from '../../model/variable.js';
import type { Problem } from '../../problem/problem.js';
import { parentsOf } from '../../problem/variable-order.js';

/** A node of the dependency graph. Its parents are indices into the list of nodes. */
export interface Node {
  readonly name: string;
  readonly kind: 'variable' | 'draw' | 'choice' | 'step' | 'payoff';
  /** Absent for a payoff. */
  readonly values?: readonly Value[];
  readonly parents: ReadonlySet<number>;
  /** The parents that only decide whether an action that changes it is allowed. */
  readonly gates?: ReadonlySet<number>;
}

/** The variables and draws, then the step and the choices, then the rewards and costs. Without the problem, an effect counts with all that it reads under any choice. */
export function dependencyNodes(parts: ModelParts, problem?: Problem): Node[] {
  const { signature, actions, dynamics } = parts;
  const { targets, stepSlot } = signature;
  const inputs = [
    ...(stepReader(parts) ? [stepSlot!] : []),
    ...signature.choices.map((_, choice) => signature.choiceSlot(choice)),
  ];
  const nodeOf = (slot: number): number => {
    if (slot >= signature.firstInput) return targets.length + inputs.indexOf(slot);
    return signature.targetOf(slot) < 0 ? slot : signature.targetOf(slot);
  };
  const readBy = (clauses: readonly (Clause | undefined)[]): number[] =>
    [...new Set(clauses)].flatMap((clause) => (clause ? slotsOf(clause.formula).map(nodeOf) : []));

  const inputNodes = inputs.map((slot): Node => {
    const isStep = slot === stepSlot;
    const { name, values } = signature.variableAt(slot);
    return { name, values, kind: isStep ? 'step' : 'choice', parents: new Set() };
  });
  const isInput = (node: number): boolean => node >= targets.length;
  const isChoice = (node: number): boolean => inputNodes[node - targets.length]?.kind === 'choice';

  const listed = problem && parentsOf(problem);
  const targetNodes = targets.map(({ name, values }, target): Node => {
    // The problem has an action for each combination, so only the model's own effects read choices.
    const effects = actions.map(({ effects }) => effects.get(target) ?? dynamics.get(target));
    const others = listed?.[target] ?? readBy(effects).filter((node) => node !== target);
    const causes = new Set([...others, ...readBy(effects).filter(isInput)]);
    const conditions = actions.filter(({ effects }) => effects.has(target)).map(({ when }) => when);
    const gates = new Set(
      readBy(conditions).filter((node) => node !== target && !causes.has(node) && !isChoice(node)),
    );
    const kind = signature.isDraw(target) ? 'draw' : 'variable';
    return { name, values, kind, parents: new Set([...causes, ...gates]), gates };
  });

  const payoffs = payoffClauses(parts)
    .map(([name, clauses]): Node => ({ name, kind: 'payoff', parents: new Set(readBy(clauses)) }))
    .filter(({ parents }) => parents.size > 0);
  return [...targetNodes, ...inputNodes, ...payoffs];
}

function payoffClauses(parts: ModelParts): [name: string, clauses: (Clause | undefined)[]][] {
  const { reward, goals, actions, finalReward } = parts;
  return [
    ['reward', [reward, ...actions.map((action) => action.reward)]],
    ...goals.map((goal): [string, Clause[]] => [`goal: ${goal.name}`, [goal.reward]]),
    ['cost', actions.map((action) => action.cost)],
    ['final reward', [finalReward]],
  ];
}
