import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import { stepOf } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import { times } from '../../model/operators.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { finalRewardOf } from '../../model/stages.js';
import { outcomesRead, type Step } from '../../model/step.js';
import { quote } from '../checks.js';
import { inexpressible } from './expressible.js';

export interface ActionDiagrams {
  /** By variable: the probability of its next value. One that keeps its value is left out. */
  readonly transitions: readonly (readonly [variable: number, probability: Diagram])[];
  /** To be added up. */
  readonly cost: readonly Diagram[];
}

/** A model in SPUDD's terms: no draws, no goals, and a cost that reads only the present state. */
export class ModelDiagrams {
  readonly diagrams: Diagrams;
  readonly actions: readonly ActionDiagrams[];
  /** To be added up. */
  readonly reward: readonly Diagram[];
  /** To be multiplied. */
  readonly init?: readonly Diagram[];
  private readonly compiler: EffectCompiler<Diagram>;
  private readonly builder: FormulaBuilder;
  private readonly distributions = new Map<string, Diagram>();

  constructor(private readonly parts: ModelParts) {
    this.diagrams = new Diagrams(parts.signature.sizes);
    this.compiler = new EffectCompiler(this.diagrams, parts.signature);
    this.builder = new FormulaBuilder(parts.signature);
    const reward = [
      ...this.terms(parts.reward, 1),
      ...parts.goals.flatMap(({ reward, weight }) => this.terms(reward, weight)),
    ];
    // SPUDD pays `reward` after the last step too, so it holds the final reward, and the costs make
    // up the difference in the steps before.
    this.reward = parts.horizon === undefined ? reward : this.terms(finalRewardOf(parts), 1);
    const sharedCost = this.difference(this.reward, reward);
    this.actions = parts.actions.map((action) => this.action(action, sharedCost));
    this.init = parts.initial?.map(({ formula }, variable) => this.distribution(formula, variable));
  }

  /** The terms of one sum less another, without those that they share. */
  private difference(plus: readonly Diagram[], minus: readonly Diagram[]): Diagram[] {
    const { diagrams } = this;
    const counts = new Map<Diagram, number>();
    for (const term of plus) counts.set(term, (counts.get(term) ?? 0) + 1);
    for (const term of minus) counts.set(term, (counts.get(term) ?? 0) - 1);
    return [...counts].flatMap(([term, count]) =>
      count === 0 ? [] : diagrams.apply(times, diagrams.constant(count), term),
    );
  }

  private action(action: ActionParts, sharedCost: readonly Diagram[]): ActionDiagrams {
    const step = stepOf(this.parts, action, (variable) => this.builder.read(variable));
    const cost = [
      ...this.terms(action.cost, 1, step),
      ...this.terms(action.reward, -1, step),
      ...sharedCost,
    ];
    const transitions: [number, Diagram][] = [];
    const drawReaders = new Map<number, number>();
    const { signature } = this.parts;
    for (const [variable, { formula }] of step.effects) {
      const stays = formula.kind === 'read' && formula.slot === variable;
      if (stays || signature.isDraw(variable)) continue;
      const joint = this.distribution(formula, signature.outcomeSlot(variable));
      const probability = this.average(joint, formula, step, (target, effect) => {
        if (!signature.isDraw(target)) return false;
        const other = drawReaders.get(target);
        drawReaders.set(target, variable);
        if (other === undefined) return true;
        const [draw, a, b] = [target, other, variable].map((at) => signature.targets[at].name);
        const part = `the draw ${draw}, which moves both ${a} and ${b} under action ${quote(action.name)}`;
        throw inexpressible(this.parts, part, effect);
      });
      transitions.push([variable, probability]);
    }
    return { transitions: transitions.sort(([a], [b]) => a - b), cost };
  }

  /** The parts of a sum stay apart, since their total can be exponentially larger. */
  private terms(clause: Clause | undefined, weight: number, step?: Step): Diagram[] {
    const { diagrams } = this;
    const terms: Diagram[] = [];
    const opened = new Set<Formula>();
    const visit = (formula: Formula, scale: number): void => {
      const scaled = scaledPart(formula);
      const isSum = formula.kind === 'binary' && formula.operator === '+' && !opened.has(formula);
      if (scaled) visit(scaled[1], scale * scaled[0]);
      else if (isSum) {
        opened.add(formula);
        for (const operand of formula.operands) visit(operand, scale);
      } else {
        const value = this.compiler.value(formula);
        const expected = step ? this.average(value, formula, step, () => true) : value;
        terms.push(diagrams.apply(times, diagrams.constant(scale), expected));
      }
    };
    if (clause) visit(clause.formula, weight);
    return terms.filter((term) => term !== diagrams.constant(0));
  }

  /** The expectation of `f` over the chosen outcomes that `formula` reads, directly or not. */
  private average(
    f: Diagram,
    formula: Formula,
    step: Step,
    isChosen: (target: number, effect: Clause) => boolean,
  ): Diagram {
    const { diagrams } = this;
    const { signature } = this.parts;
    const read = new Set(outcomesRead(signature, formula));
    if (read.size === 0) return f;
    for (const [target, effect] of [...step.effects].reverse()) {
      if (!read.has(target) || !isChosen(target, effect)) continue;
      const slot = signature.outcomeSlot(target);
      f = diagrams.sumOut(diagrams.apply(times, this.distribution(effect.formula, slot), f), slot);
      for (const parent of outcomesRead(signature, effect.formula)) read.add(parent);
    }
    return f;
  }

  /** The probability that an effect puts into a slot the value that the slot has. */
  private distribution(effect: Formula, slot: number): Diagram {
    const key = `${effect.id} ${slot}`;
    if (!this.distributions.has(key)) {
      this.distributions.set(key, this.compiler.distribution(effect, slot));
    }
    return this.distributions.get(key)!;
  }
}

/** Sees `-f`, `3 * f` and `f * 3` as a number times a formula. */
function scaledPart(formula: Formula): readonly [number, Formula] | undefined {
  if (formula.kind === 'unary' && formula.operator === 'negate') return [-1, formula.operand];
  if (formula.kind !== 'binary' || formula.operator !== '*' || formula.operands.length > 2) {
    return undefined;
  }
  const [a, b] = formula.operands;
  if (a.kind === 'constant') return [a.value, b];
  return b.kind === 'constant' ? [b.value, a] : undefined;
}
