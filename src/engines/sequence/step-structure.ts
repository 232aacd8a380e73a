import { stridesOf } from '../../policy/tables.js';
import type { Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { cellsOf } from '../dense/blocking.js';
import { cutKnown, withInputs } from './cut.js';
import { constantIn, type Expression, type Expressions, variablesIn } from './expression.js';
import { Lowering } from './lowering.js';

/** A column costs about this many times less than a row with its own list of successors. */
const COLUMN_ADVANTAGE = 4;

/** What is left of a step after the decision, as expressions of the inputs. */
export interface Remainder {
  readonly inputCount: number;
  /** The row of the next state in the table of states. */
  readonly row: Expression;
  /** The terms of the reward that chance decides. */
  readonly payoffs: readonly Expression[];
}

export interface ActionStructure {
  /** Among the remainders. */
  readonly remainder: number;
  /** Of that remainder: the state after the decision. */
  readonly inputs: readonly Expression[];
  /** The action's share of the next state's column. */
  readonly column: Expression;
  readonly isAllowed: Expression;
  /** The terms that chance has no part in. */
  readonly reward: Expression;
}

/**
 * A step, taken apart into the decision and what chance does after it (Powell, Approximate Dynamic
 * Programming, 2011, section 4.6). Actions share a remainder if they differ only in its inputs.
 * Variables whose next value is certain, and not implied by those inputs, pass through as columns.
 */
export interface StepStructure {
  /** Of the variables in the table of states: those of the rows, and then those of the columns. */
  readonly order: readonly number[];
  readonly columns: number;
  readonly remainders: readonly Remainder[];
  readonly actions: readonly ActionStructure[];
  /** The share of the column that is the same under all actions. */
  readonly column: Expression;
  readonly terminal: Expression;
  readonly stateReward: Expression;
  readonly sharedReward: Expression;
}

interface LoweredAction extends Pick<ActionStructure, 'isAllowed' | 'reward'> {
  /** By variable: its next value index. */
  readonly next: readonly Expression[];
  readonly payoffs: readonly Expression[];
}

export function structureOf(problem: Problem, make: Expressions): StepStructure {
  const { signature } = problem;
  const { sizes } = signature.space;
  const lowering = new Lowering(signature, make);
  const termsOf = (terms: readonly Term[]): Expression[] =>
    terms.map(({ weight, formula }) =>
      make.binary('*', [make.constant(weight), lowering.value(formula)]),
    );
  const lowered = problem.actions.map((action): LoweredAction => {
    lowering.under(action.effects);
    const terms = termsOf(action.reward);
    return {
      next: signature.variables.map((_, variable) => lowering.nextIndex(variable)),
      payoffs: terms.filter(({ isRandom }) => isRandom),
      reward: make.sum(terms.filter(({ isRandom }) => !isRandom)),
      isAllowed: action.when ? lowering.value(action.when) : make.constant(1),
    };
  });

  const ofColumns = columnVariables(make, lowered, sizes);
  const ofRows = [...sizes.keys()].filter((variable) => !ofColumns.includes(variable));
  const offsetOf = (
    next: readonly Expression[],
    among: readonly number[],
    order: readonly number[],
  ): Expression => {
    const strides = stridesOf(sizes, order);
    return make.sum(
      among.map((variable) => make.times(strides[variable], next[variable])),
      true,
    );
  };
  const common = ofColumns.filter((variable) =>
    lowered.every(({ next }) => next[variable] === lowered[0].next[variable]),
  );
  const chosen = ofColumns.filter((variable) => !common.includes(variable));
  const { remainders, uses } = shareRemainders(
    make,
    lowered.map(({ next, payoffs }) => [offsetOf(next, ofRows, ofRows), ...payoffs]),
  );
  return {
    order: [...ofRows, ...ofColumns],
    columns: cellsOf(sizes, ofColumns),
    remainders,
    actions: lowered.map(({ next, isAllowed, reward }, action) => ({
      ...uses[action],
      column: offsetOf(next, chosen, ofColumns),
      isAllowed,
      reward,
    })),
    column: offsetOf(lowered[0].next, common, ofColumns),
    terminal: problem.terminal ? lowering.value(problem.terminal) : make.constant(0),
    stateReward: make.sum(termsOf(problem.stateReward)),
    sharedReward: make.sum(termsOf(problem.sharedReward)),
  };
}

/** The step is no input, so that the decisions need not be tabulated again for each stage. */
function isDecided({ isRandom, readsStep }: Expression): boolean {
  return !isRandom && !readsStep;
}

/** Expressions with a new input for each decided part, and those parts. */
function skeletonOf(
  make: Expressions,
  roots: readonly Expression[],
): { skeleton: Expression[]; holes: Expression[] } {
  const holes: Expression[] = [];
  const skeleton = cutKnown(make, roots, isDecided, (known) =>
    make.make({ kind: 'input', column: holes.push(known) - 1 }),
  );
  return { skeleton, holes };
}

/** A variable is a column if it would otherwise multiply the rows by a good part of its values. */
function columnVariables(
  make: Expressions,
  actions: readonly LoweredAction[],
  sizes: Int32Array,
): number[] {
  const isCertain = (variable: number): boolean =>
    actions.every(({ next }) => !next[variable].isRandom);
  const inputs = actions.map(
    ({ next, payoffs }) =>
      skeletonOf(make, [...next.filter((_, at) => !isCertain(at)), ...payoffs]).holes,
  );
  const read = new Set(variablesIn(inputs.flat()));
  let kinds = inputs.map(idsOf);
  return [...sizes.keys()].filter(isCertain).filter((variable) => {
    const nexts = actions.map(({ next }) => next[variable]);
    const unread = variablesIn(nexts).filter((other) => !read.has(other));
    const finer = kinds.map((kind, action) => `${kind} ${nexts[action].id}`);
    const growth = (cellsOf(sizes, unread) * new Set(finer).size) / new Set(kinds).size;
    kinds = finer;
    for (const other of unread) read.add(other);
    return growth > 1 && COLUMN_ADVANTAGE * growth >= sizes[variable];
  });
}

/** @param steps By action: the next row, and then the payoffs. */
function shareRemainders(
  make: Expressions,
  steps: readonly (readonly Expression[])[],
): { remainders: Remainder[]; uses: Pick<ActionStructure, 'remainder' | 'inputs'>[] } {
  const cuts = steps.map((roots) => skeletonOf(make, roots));
  const groups = new Map<string, number[]>();
  cuts.forEach(({ skeleton }, action) => {
    if (!groups.get(idsOf(skeleton))?.push(action)) groups.set(idsOf(skeleton), [action]);
  });
  const uses: { remainder: number; inputs: Expression[] }[] = [];
  const remainders = [...groups.values()].map((members, remainder): Remainder => {
    for (const action of members) uses[action] = { remainder, inputs: [] };
    const { skeleton, holes } = cuts[members[0]];
    const columns = new Map<string, number>();
    const fillings = holes.map((first, hole) => {
      const parts = members.map((action) => cuts[action].holes[hole]);
      if (constantIn(first) !== undefined && parts.every((part) => part === first)) return first;
      const key = idsOf(parts);
      if (!columns.has(key)) {
        columns.set(key, columns.size);
        members.forEach((action, at) => uses[action].inputs.push(parts[at]));
      }
      return make.make({ kind: 'input', column: columns.get(key)! });
    });
    const [row, ...payoffs] = withInputs(make, skeleton, fillings);
    return { inputCount: columns.size, row, payoffs };
  });
  return { remainders, uses };
}

export function idsOf(expressions: readonly Expression[]): string {
  return expressions.map(({ id }) => id).join();
}
