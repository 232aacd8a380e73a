import { dot, Rational, solveExactly } from './rational.js';

// Discount 1 by brute force: every deterministic policy is solved in exact arithmetic.

const { ZERO, ONE } = Rational;

export interface Move {
  readonly action?: string;
  readonly reward: Rational;
  /** By state. All 0 in a terminal state, which has this one move and no action. */
  readonly chances: Rational[];
}

/** By state: its moves. */
export type Process = Move[][];

/** What one policy does from one state. */
export interface Fate {
  readonly gain: Rational;
  /** The total reward too, unless a cycle that pays or costs something can be reached. */
  readonly bias: Rational;
  /** The kind of the recurrent class that the state lies in, if it does. */
  readonly cycle?: Cycle;
  /** Those of all the recurrent classes that it can reach. */
  readonly ahead: ReadonlySet<Cycle>;
}

type Cycle = 'free' | 'swings' | 'gains' | 'loses';

export function reachableFrom(start: number, process: Process) {
  const seen = new Set([start]);
  for (const state of seen) {
    for (const { chances } of process[state])
      chances.forEach((chance, next) => chance.sign > 0 && seen.add(next));
  }
  return seen;
}

/** By state, given a move for each (Puterman 1994, section 8.2). */
export function fatesOf(moves: Move[]): Fate[] {
  const states = [...moves.keys()];
  const chain = moves.map((move) => [move]);
  const reach = states.map((state) => [...reachableFrom(state, chain)]);
  const isRecurrent = states.map(
    (state) => moves[state].action && reach[state].every((next) => reach[next].includes(state)),
  );
  const isRoot = (state: number) => isRecurrent[state] && state === Math.min(...reach[state]);
  const unit = (state: number) => states.map((other) => (other === state ? ONE : ZERO));
  const balance = states.map((state) =>
    unit(state).map((entry, next) => entry.minus(moves[state].chances[next])),
  );

  /** By state: the long-run share of the time that is spent there, from a root. */
  const sharesFrom = (root: number) =>
    solveExactly(
      states.map((state) => {
        if (state === root) return [...states.map(() => ONE), ONE];
        return [
          ...(reach[root].includes(state) ? balance.map((row) => row[state]) : unit(state)),
          ZERO,
        ];
      }),
    );
  const shares = states.map((state) => isRoot(state) && sharesFrom(state));
  const rewards = moves.map(({ reward }) => reward);
  const gains = solveExactly(
    shares.map((own, state) =>
      own ? [...unit(state), dot(own, rewards)] : [...balance[state], ZERO],
    ),
  );
  const biases = solveExactly(
    shares.map((own, state) =>
      own ? [...own, ZERO] : [...balance[state], rewards[state].minus(gains[state])],
    ),
  );
  const cycles = states.map((state): Cycle | undefined => {
    if (!isRecurrent[state]) return undefined;
    if (reach[state].every((member) => rewards[member].sign === 0)) return 'free';
    return (['loses', 'swings', 'gains'] as const)[gains[state].sign + 1];
  });
  return states.map((state) => ({
    gain: gains[state],
    bias: biases[state],
    cycle: cycles[state],
    ahead: new Set(reach[state].flatMap((next) => cycles[next] ?? [])),
  }));
}

/** By policy, and then by state. */
export function everyFate(process: Process) {
  const policies = process.reduce<Move[][]>(
    (partial, moves) => partial.flatMap((policy) => moves.map((move) => [...policy, move])),
    [[]],
  );
  return policies.map(fatesOf);
}

/** What an objective counts of a fate. A total without a limit counts as minus infinity. */
export function worthOf({ gain, bias, ahead }: Fate, objective: string) {
  if (objective === 'average') return gain.toNumber();
  const counts = [...ahead].every((cycle) => cycle === 'free' && objective === 'total');
  return counts ? bias.toNumber() : -Infinity;
}

/** By state: the best that any of some policies is worth. */
export const optimumOf = (policies: Fate[][], objective: string) =>
  policies[0].map((_, state) =>
    Math.max(...policies.map((fates) => worthOf(fates[state], objective))),
  );
