import type { Diagram } from '../../graph/diagrams.js';
import type { Address } from '../../kernel/exports.js';
import type { Action } from '../../problem/problem.js';
import type { DiagramCompiler } from './diagram-compiler.js';
import { outcomesRead } from '../../model/step.js';

const NONE = -1;
const END: Address = 0;

interface RegressionStep {
  readonly level: number;
  readonly transition: Address;
  /** The level that it sums out, or `NONE` if it replaces the variable at its own. */
  readonly eliminates: number;
}

/**
 * Tells the kernel's regression what each action does, as a list of steps from the top of the order
 * down. Variables that keep their value have none. Actions that agree from some level down share that
 * tail, and so its cached results. Only an outcome that another effect reads enters the diagram as a
 * variable, and a step just above its last reader sums it out.
 */
export class RegressionSchedule {
  private readonly lists = new Map<string, Address>();
  private readonly transitions = new Map<string, Address>();

  constructor(
    private readonly compiler: DiagramCompiler,
    private readonly simplify: (f: Diagram) => Diagram,
  ) {}

  of({ effects, coupled }: Action): Address {
    const { compiler } = this;
    const { signature, diagrams } = compiler;
    const steps: RegressionStep[] = [];
    // By coupled target: the highest level at which its outcome is read.
    const highest = new Map(coupled.map((target) => [target, Infinity]));
    for (const [target, { formula }] of [...effects].reverse()) {
      const slot = signature.outcomeSlot(target);
      const own = signature.isDraw(target) ? Infinity : diagrams.levels[target];
      const level = Math.min(own, highest.get(target) ?? Infinity);
      if (level === Infinity) continue;
      const transition = this.transition(compiler.transition(formula, slot), slot);
      if (!highest.has(target)) steps.push({ level, transition, eliminates: NONE });
      else {
        const copy = this.transition(compiler.copyOf(slot), slot);
        if (own < Infinity) steps.push({ level: own, transition: copy, eliminates: NONE });
        steps.push({ level, transition, eliminates: diagrams.levels[slot] });
      }
      for (const read of coupled.length > 0 ? outcomesRead(signature, formula) : []) {
        highest.set(read, Math.min(level, highest.get(read)!));
      }
    }
    // The sort is stable, so at one level a reader is still applied before what it reads is gone.
    steps.sort((a, b) => b.level - a.level);
    return steps.reduce((next, { level, transition, eliminates }) => {
      const key = `${level} ${transition} ${eliminates} ${next}`;
      if (!this.lists.has(key)) {
        this.lists.set(
          key,
          diagrams.kernel.exports.addRegressionStep(level, transition, eliminates, next),
        );
      }
      return this.lists.get(key)!;
    }, END);
  }

  private transition(whole: Diagram, slot: number): Address {
    const key = `${whole} ${slot}`;
    if (this.transitions.has(key)) return this.transitions.get(key)!;
    const { diagrams } = this.compiler;
    const lotteries = this.simplify(whole);
    const isPossible = new Int32Array(diagrams.sizes[slot]);
    const weight = diagrams.map(lotteries, (id) => {
      const { indices, probabilities } = this.compiler.lotteries.all[id];
      for (const index of indices) isPossible[index] = 1;
      return probabilities[indices.indexOf(1)] ?? 0;
    });
    const { kernel } = diagrams;
    const flags = kernel.pass(isPossible);
    this.transitions.set(
      key,
      kernel.exports.addTransition(lotteries, weight, isPossible.length, flags),
    );
    return this.transitions.get(key)!;
  }
}
