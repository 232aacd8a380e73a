import { alg, Graph } from '@dagrejs/graphlib';
import { ModelError } from './errors.js';
import { type Formula, slotsOf } from './formula.js';
import type { ActionParts, Clause, Effects, ModelParts } from './model.js';
import type { Signature } from './signature.js';

/** What happens in one step under one action. */
export interface Step {
  /**
   * By target: every state variable that may change or whose next value is read, and every draw
   * that is read. A target comes after those whose outcome it reads.
   */
  readonly effects: Effects;
  /** The targets whose outcome another effect reads, in the same order. */
  readonly coupled: readonly number[];
}

/** Throws if the action's effects form a cycle, or read a draw that has no effect. */
export function stepOf(
  { signature, dynamics }: ModelParts,
  action: ActionParts,
  keep: (variable: number) => Formula,
): Step {
  const effectOf = (target: number): Clause | undefined =>
    action.effects.get(target) ?? dynamics.get(target);
  const needed = new Map<number, Clause>();
  const include = (target: number, reader: Clause): void => {
    const effect = effectOf(target);
    if (!effect && signature.isDraw(target)) {
      throw new ModelError(
        `Action "${action.name}" reads the draw ${signature.targets[target].name}, which has no ` +
          `effect there. Give it one in the action's effects or in "dynamics".`,
        reader.origin,
      );
    }
    needed.set(target, effect ?? { formula: keep(target) });
  };
  for (const target of [...dynamics.keys(), ...action.effects.keys()]) {
    const effect = effectOf(target)!;
    const stays = effect.formula.kind === 'read' && effect.formula.slot === target;
    if (!stays && !signature.isDraw(target)) needed.set(target, effect);
  }
  for (const clause of [action.reward, action.cost]) {
    if (!clause) continue;
    for (const target of outcomesRead(signature, clause.formula)) include(target, clause);
  }
  const arcs: Arc[] = [];
  for (const [target, effect] of needed) {
    for (const parent of outcomesRead(signature, effect.formula)) {
      include(parent, effect);
      arcs.push([parent, target]);
    }
  }
  if (arcs.length === 0) return { effects: needed, coupled: [] };

  const order = parentsFirst([...needed.keys()], arcs, (cycle) => {
    const names = cycle.map((target) => signature.nameOf(signature.outcomeSlot(target)));
    return new ModelError(
      `The effects of action "${action.name}" form a cycle: ${names.join(' reads ')}.`,
      needed.get(cycle[0])!.origin,
    );
  });
  const parents = new Set(arcs.map(([parent]) => parent));
  return {
    effects: new Map(order.map((target) => [target, needed.get(target)!])),
    coupled: order.filter((target) => parents.has(target)),
  };
}

/** The state variables, each after those that its start depends on. Throws on a cycle. */
export function startOrder(signature: Signature, initial: readonly Clause[]): number[] {
  const arcs = initial.flatMap(({ formula }, variable) =>
    slotsOf(formula).map((parent): Arc => [parent, variable]),
  );
  if (arcs.length === 0) return [...initial.keys()];
  return parentsFirst([...initial.keys()], arcs, (cycle) => {
    const names = cycle.map((variable) => signature.nameOf(variable));
    return new ModelError(
      `The initial values form a cycle: ${names.join(' reads ')}.`,
      initial[cycle[0]].origin,
    );
  });
}

/** The targets whose outcome a formula reads. */
export function outcomesRead(signature: Signature, formula: Formula): number[] {
  return slotsOf(formula)
    .map((slot) => signature.targetOf(slot))
    .filter((target) => target >= 0);
}

type Arc = readonly [parent: number, child: number];

function parentsFirst(
  nodes: readonly number[],
  arcs: readonly Arc[],
  cycleError: (cycle: number[]) => Error,
): number[] {
  const graph = new Graph();
  for (const node of nodes) graph.setNode(String(node));
  for (const [parent, child] of arcs) graph.setEdge(String(parent), String(child));
  if (alg.isAcyclic(graph)) return alg.topsort(graph).map(Number);

  const [component] = alg.findCycles(graph);
  const walk = [component.at(-1)!];
  while (walk.indexOf(walk.at(-1)!) === walk.length - 1) {
    const parents = graph.predecessors(walk.at(-1)!) ?? [];
    walk.push(parents.find((parent) => component.includes(parent))!);
  }
  throw cycleError(walk.slice(walk.indexOf(walk.at(-1)!)).map(Number));
}
