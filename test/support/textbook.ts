// Value iteration on problems that are written as code. It shares nothing with the product.

type State = readonly number[];
export type Options = (state: State) => { reward: number; next: [number, State][] }[];

export const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, at) => from + at);

export const clamp = (value: number, least: number, most: number) =>
  Math.max(least, Math.min(most, value));

/** The probabilities of 0, 1, … and last of `most` or more. */
export function poisson(mean: number, most: number) {
  let term = Math.exp(-mean);
  const head = range(0, most - 1).map((k) => (k === 0 ? term : (term *= mean / k)));
  return [...head, 1 - head.reduce((sum, p) => sum + p, 0)];
}

export function binomial(trials: number, p: number): number[] {
  if (trials === 0) return [1];
  const fewer = binomial(trials - 1, p);
  return range(0, trials).map((k) => (fewer[k] ?? 0) * (1 - p) + (fewer[k - 1] ?? 0) * p);
}

/** The optimal value of the start. */
export function solve(start: State, options: Options, discount: number) {
  const states = [start];
  const numbers = new Map([[start.join(), 0]]);
  const numberOf = (state: State) => {
    if (!numbers.has(state.join())) numbers.set(state.join(), states.push(state) - 1);
    return numbers.get(state.join())!;
  };
  const rows = [];
  for (const state of states) {
    rows.push(
      options(state).map(({ reward, next }) => ({
        reward,
        next: next.map(([p, to]) => ({ p, to: numberOf(to) })),
      })),
    );
  }
  const values = states.map(() => 0);
  for (let change = Infinity; change > 1e-10;) {
    change = 0;
    for (const [state, row] of rows.entries()) {
      const worth = row.map(({ reward, next }) =>
        next.reduce((sum, { p, to }) => sum + discount * p * values[to], reward),
      );
      const best = Math.max(...worth);
      change = Math.max(change, Math.abs(best - values[state]));
      values[state] = best;
    }
  }
  return values[0];
}
