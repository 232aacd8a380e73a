import { type Diagram, type Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import type { EffectCompiler } from '../../graph/effect-compiler.js';
import { slotsOf } from '../../model/formula.js';
import type { Action } from '../../problem/problem.js';

/** Takes a mass of probability on the states to where it is one step later. */
export type ForwardOperator = (mass: Diagram) => Diagram;

/** Multiplies the effects in one by one, and sums out each slot after the last that reads it. */
export function forwardOperatorOf(
  diagrams: Diagrams,
  compiler: EffectCompiler<Diagram>,
  { effects }: Action,
): ForwardOperator {
  const { signature } = compiler;
  const { levels } = diagrams;
  const targets = [...effects.keys()];
  const changed = targets.filter((target) => !signature.isDraw(target));
  const leaving = new Set(
    targets.map((target) => (signature.isDraw(target) ? signature.outcomeSlot(target) : target)),
  );
  // Causes lie above their effects, so going upwards frees each old value soonest.
  const stages = targets
    .map((target) => ({
      slot: signature.outcomeSlot(target),
      effect: effects.get(target)!.formula,
    }))
    .sort((a, b) => levels[a.slot] - levels[b.slot])
    .map(({ slot, effect }) => ({
      factor: compiler.distribution(effect, slot),
      spent: [...slotsOf(effect), slot].filter((read) => leaving.delete(read)),
    }))
    .reverse();
  // With nothing to remove, a projection only renames, and so suits any function.
  const rename = diagrams.projection(
    [],
    changed.map((target) => signature.outcomeSlot(target)),
  );
  const sumOut = (f: Diagram, slots: Iterable<number>): Diagram =>
    [...slots].reduce((rest, slot) => diagrams.sumOut(rest, slot), f);
  return (mass) =>
    rename(
      stages.reduce(
        (joint, { factor, spent }) => sumOut(diagrams.mix(factor, joint, ZERO), spent),
        sumOut(mass, leaving),
      ),
      ONE,
    );
}
