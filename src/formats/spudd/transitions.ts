import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Origin } from '../../support/source.js';
import type { TreeFormulas } from './tree-formulas.js';
import type { Tree } from './tree-parser.js';

/** Turns the trees of one variable's transitions into effects. */
export class Transitions {
  private readonly known = new Map<Tree, Formula>();

  constructor(
    private readonly formulas: TreeFormulas,
    private readonly variable: number,
    private readonly rescales: boolean,
  ) {}

  effect(tree: Tree): Formula {
    let effect = this.known.get(tree);
    if (!effect) this.known.set(tree, (effect = this.translate(tree)));
    return effect;
  }

  private translate(tree: Tree): Formula {
    const { formulas, variable } = this;
    const { builder } = formulas;
    const next = builder.signature.outcomeSlot(variable);
    if (tree.kind === 'keeps' && tree.variable === variable) return builder.read(variable);
    if (tree.kind === 'takes' && tree.variable === variable) {
      return builder.valueAt(variable, tree.index);
    }
    if (tree.kind === 'test' && tree.slot !== next) {
      return formulas.choice(tree, (branch) => this.effect(branch));
    }
    if (
      tree.kind === 'test' &&
      tree.depth === 2 &&
      [...tree.branches.values()].every(isOneNumber)
    ) {
      // Only the values that are listed, which may be few of many.
      const indices = [...tree.branches.keys()].sort((a, b) => a - b);
      const weights = indices.map((index) => formulas.of(tree.branches.get(index)!, variable));
      const probabilities = this.rescales ? rescaled(builder, weights) : weights;
      const outcomes = indices.map((index, at) => ({
        value: builder.valueAt(variable, index),
        probability: probabilities[at],
      }));
      return builder.chance(outcomes, tree.origin);
    }
    const weights =
      tree.kind === 'leaf' && tree.numbers.length > 1
        ? formulas.vector(tree, variable)
        : formulas.cofactors(formulas.of(tree, variable), next);
    return effectOfWeights(builder, variable, weights, this.rescales, tree.origin);
  }
}

function isOneNumber(tree: Tree): boolean {
  return tree.kind === 'leaf' && tree.numbers.length === 1;
}

/** The effect with a weight for each value. Tests that the weights share move above the chance. */
export function effectOfWeights(
  builder: FormulaBuilder,
  variable: number,
  given: readonly Formula[],
  rescales: boolean,
  origin: Origin,
): Formula {
  const done = new Map<string, Formula>();
  const visit = (weights: readonly Formula[]): Formula => {
    const slot = sharedTest(weights);
    if (slot === undefined) {
      const probabilities = rescales ? rescaled(builder, weights) : weights;
      const outcomes = probabilities.map((probability, index) => ({
        value: builder.valueAt(variable, index),
        probability,
      }));
      return builder.chance(outcomes, origin);
    }
    const key = weights.map(({ id }) => id).join();
    if (!done.has(key)) {
      const cases = builder.signature.codes[slot].map((code, index) =>
        visit(
          weights.map((weight) => {
            if (weight.kind === 'switch') return weight.cases[index];
            return weight.kind === 'read' ? builder.number(code) : weight;
          }),
        ),
      );
      done.set(key, builder.switch(slot, cases));
    }
    return done.get(key)!;
  };
  return visit(given);
}

/** The slot that every weight tests first, unless it is a constant. */
function sharedTest(weights: readonly Formula[]): number | undefined {
  let slot: number | undefined;
  for (const weight of weights) {
    if (weight.kind === 'constant') continue;
    if (!('slot' in weight) || weight.slot !== (slot ??= weight.slot)) return undefined;
  }
  return slot;
}

/** Negative weights stay negative, and a total of 0 stays 0, for the model's check to report. */
function rescaled(builder: FormulaBuilder, weights: readonly Formula[]): Formula[] {
  const total = builder.binary('+', weights);
  const isPositive = builder.binary('>', [total, builder.number(0)]);
  const divisor = builder.if(isPositive, total, builder.number(1));
  const zero = builder.number(0);
  return weights.map((weight) => (weight === zero ? zero : builder.binary('/', [weight, divisor])));
}
