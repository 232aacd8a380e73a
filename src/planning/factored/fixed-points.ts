import type { FactoredMdp } from './factored-mdp.js';

// Graph analysis on sets of states, without listing any (de Alfaro and others, TACAS 2000).

/** Some states, and the choices that keep the process among them. */
export interface Region<V> {
  readonly states: V;
  readonly choices: readonly V[];
}

/** The largest part of a set in which some choices can keep the process for ever. */
export function closedPart<V>(mdp: FactoredMdp<V>, set: V, among: readonly V[]): Region<V> {
  for (let states = mdp.and(set, mdp.or(...among)); ;) {
    const choices = stayingIn(mdp, states, among);
    const fewer = mdp.or(...choices);
    if (mdp.areEqual(fewer, states)) return { states, choices };
    states = fewer;
  }
}

/** The states from which some choices reach a goal with probability 1. */
export function surelyReaching<V>(mdp: FactoredMdp<V>, goal: V, among: readonly V[]): Region<V> {
  for (let states = mdp.or(goal, ...among); ;) {
    const choices = stayingIn(mdp, states, among);
    const fewer = possiblyReaching(mdp, goal, choices);
    if (mdp.areEqual(fewer, states)) return { states, choices };
    states = fewer;
  }
}

/** The states from which some choices can lead to a goal. */
function possiblyReaching<V>(mdp: FactoredMdp<V>, goal: V, among: readonly V[]): V {
  for (let states = goal; ;) {
    const more = mdp.or(states, ...mdp.both(among, mdp.greatest(states)));
    if (mdp.areEqual(more, states)) return states;
    states = more;
  }
}

function stayingIn<V>(mdp: FactoredMdp<V>, states: V, among: readonly V[]): V[] {
  const outside = mdp.not(states);
  const from = among.map((set) => mdp.and(set, states));
  if (mdp.isEmpty(states) || mdp.isEmpty(outside)) return from;
  return mdp.select(from, mdp.greatest(outside), (leaves) => leaves === 0);
}
