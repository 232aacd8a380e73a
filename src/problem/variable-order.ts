import { alg, Graph } from '@dagrejs/graphlib';
import { type Formula, slotsOf } from '../model/formula.js';
import type { Problem } from './problem.js';
import { slotOrder } from './slot-order.js';
import { outcomesRead } from '../model/step.js';

const MANY_PARENTS = 32;

/** By target: the other targets whose value, now or next, it depends on under some action. */
export function parentsOf({ signature, actions }: Problem): Set<number>[] {
  const parents = signature.targets.map(() => new Set<number>());
  const seen = signature.targets.map(() => new Set<Formula>());
  for (const { effects } of actions) {
    for (const [target, { formula }] of effects) {
      if (seen[target].has(formula)) continue;
      seen[target].add(formula);
      for (const slot of slotsOf(formula)) {
        if (slot >= signature.firstInput) break;
        parents[target].add(signature.targetOf(slot) < 0 ? slot : signature.targetOf(slot));
      }
      parents[target].delete(target);
    }
  }
  return parents;
}

/**
 * A first order of the state variables: causes above their effects, each as near to them as it can
 * be. Variables that depend on each other keep the model's order.
 */
export function causalOrder(problem: Problem): number[] {
  const parents = parentsOf(problem);
  const graph = new Graph();
  parents.forEach((_, target) => graph.setNode(String(target)));
  parents.forEach((_, target) => {
    for (const parent of edgesFrom(target, parents)) graph.setEdge(`${target}`, `${parent}`);
  });
  // Tarjan's method gives a component after all that it has edges to.
  return alg
    .tarjan(graph)
    .flatMap((component) => component.map(Number).sort((a, b) => a - b))
    .filter((target) => !problem.signature.isDraw(target));
}

/** Leaves out of many parents those that an earlier one leads to, as a million edges take seconds. */
function edgesFrom(target: number, parents: readonly Set<number>[]): number[] {
  const all = [...parents[target]].sort((a, b) => a - b);
  const relay = all.filter((parent) => parent < target).at(-1);
  if (all.length <= MANY_PARENTS || relay === undefined) return all;
  return all.filter((parent) => !parents[relay].has(parent));
}

/** All slots, with each draw just above the first variable that reads it. */
export function withOutcomes({ signature, actions }: Problem, order: readonly number[]): number[] {
  const positions = new Map(order.map((variable, position) => [variable, position]));
  const firstReaders = new Map<number, number>();
  for (const { effects, coupled } of actions) {
    if (coupled.length === 0) continue;
    for (const [target, { formula }] of [...effects].reverse()) {
      const position = positions.get(target) ?? firstReaders.get(target) ?? Infinity;
      for (const read of outcomesRead(signature, formula)) {
        firstReaders.set(read, Math.min(position, firstReaders.get(read) ?? Infinity));
      }
    }
  }
  return slotOrder(
    signature,
    order,
    (slot) => order[firstReaders.get(signature.targetOf(slot)) ?? Infinity],
  );
}
