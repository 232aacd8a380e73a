import type { Formula, Value } from '../model-file.js';
import { type FlatMdp, type FlatState, statesAt } from './flat-mdp.js';

/** A way to act in a state that is not terminal. */
export type Act = (at: FlatState, stepsLeft?: number) => [action: string, chance: number][];

export const equality = (name: string, value: Value) =>
  `${name} == ${typeof value === 'string' ? `'${value}'` : value}`;

/** Writes a way to act as a user's rule, with a branch for each state, and each step that differs. */
export function ruleFormula(mdp: FlatMdp, act: Act): Formula {
  const [firstAction] = mdp.decisions.keys();
  const formulaAt = (stepsLeft?: number) =>
    statesAt(mdp, stepsLeft)
      .filter(({ isTerminal }) => !isTerminal)
      .reduce<Formula>((otherwise, at) => {
        const chance = Object.fromEntries(act(at, stepsLeft));
        const [first, ...others] = Object.keys(chance);
        const tests = Object.entries(at.state).map(([name, value]) => equality(name, value));
        return {
          if: tests.join(' && '),
          then: others.length > 0 ? { chance } : first,
          else: otherwise,
        };
      }, firstAction);
  const cases = mdp.byStep?.map((_, step) => formulaAt(mdp.horizon! - step));
  return cases ? { switch: 'step', cases: Object.fromEntries(cases.entries()) } : formulaAt();
}
