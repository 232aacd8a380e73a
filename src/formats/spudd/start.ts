import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { LEAF } from '../../graph/function-graphs.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, slotsOf } from '../../model/formula.js';
import { times } from '../../model/operators.js';
import type { Clause } from '../../model/parts.js';
import { Allowance } from '../../support/budget.js';
import { ModelError } from '../../support/errors.js';
import { UNMETERED } from '../../support/meter.js';
import type { Origin } from '../../support/source.js';
import { effectOfWeights } from './transitions.js';

/** As much as the checks of a model may take. */
const MOST_WORK = 2e7;

const share = (weight: number, total: number): number => (total > 0 ? weight / total : 0);

/** Turns the weight that `init` gives each state into a start for each variable. */
export function startOf(builder: FormulaBuilder, weight: Formula, origin: Origin): Clause[] {
  const allowance = new Allowance(UNMETERED);
  const diagrams = new Diagrams(builder.signature.sizes, undefined, allowance);
  const initial = allowance.attempt(MOST_WORK, () => factorise(builder, diagrams, weight, origin));
  if (initial) return initial;
  throw new ModelError(
    '"init" tells too many states apart. Write it as a product [* …] of trees with few variables.',
    origin,
  );
}

function factorise(
  builder: FormulaBuilder,
  diagrams: Diagrams,
  weight: Formula,
  origin: Origin,
): Clause[] {
  const { signature } = builder;
  const compiler = new FormulaCompiler(diagrams, signature);
  const toFormula = formulaMaker(builder, diagrams);
  const initial: Clause[] = [];
  for (const { variables, factors } of independentGroups(weight, signature.variables.length)) {
    let joint = factors.reduce(
      (product, factor) => diagrams.apply(times, product, compiler.value(factor)),
      diagrams.constant(1),
    );
    checkWeights(diagrams.freeze(joint).leaves, origin);
    // The chain rule: each variable given those before it, from the last one up.
    for (const variable of variables.sort((a, b) => b - a)) {
      const weights = diagrams.cofactors(joint, variable);
      const total = weights.reduce((sum, part) => diagrams.add(sum, part));
      const shares = weights.map((part) => diagrams.apply(share, part, total));
      // Where the earlier variables cannot start so, any value will do.
      shares[0] = diagrams.add(
        shares[0],
        diagrams.map(total, (sum) => Number(sum === 0)),
      );
      const formula = effectOfWeights(builder, variable, shares.map(toFormula), false, origin);
      initial[variable] = { formula, origin };
      joint = total;
    }
  }
  return initial;
}

interface Group {
  readonly variables: number[];
  readonly factors: Formula[];
}

/** One group for each variable that only one-variable factors read, and one for all the rest. */
function independentGroups(weight: Formula, variableCount: number): Group[] {
  const factors = factorsOf(weight);
  const coupled = new Set(factors.map(slotsOf).flatMap((slots) => (slots.length > 1 ? slots : [])));
  const joint: Group = { variables: [...coupled], factors: [] };
  const groups = Array.from({ length: variableCount }, (_, variable): Group =>
    coupled.has(variable) ? joint : { variables: [variable], factors: [] },
  );
  for (const factor of factors) (groups[slotsOf(factor)[0]] ?? joint).factors.push(factor);
  return [...new Set([joint, ...groups])];
}

/** A product that is met again stays whole, so that shared products cannot multiply the work. */
function factorsOf(formula: Formula, opened = new Set<Formula>()): Formula[] {
  const isProduct = formula.kind === 'binary' && formula.operator === '*';
  if (!isProduct || opened.has(formula)) return [formula];
  opened.add(formula);
  return formula.operands.flatMap((operand) => factorsOf(operand, opened));
}

function checkWeights(weights: Float64Array, origin: Origin): void {
  const wrong = weights.find((weight) => !(weight >= 0 && weight < Infinity));
  if (wrong !== undefined) {
    const fault = `"init" has the weight ${wrong}. Expected finite numbers, none below 0.`;
    throw new ModelError(fault, origin);
  }
  if (weights.every((weight) => weight === 0)) {
    throw new ModelError('"init" is 0 in every state, so there is no state to start in.', origin);
  }
}

function formulaMaker(builder: FormulaBuilder, diagrams: Diagrams): (f: Diagram) => Formula {
  const done = new Map<Diagram, Formula>();
  const visit = (node: Diagram): Formula => {
    const slot = diagrams.variableOf(node);
    if (slot === LEAF) return builder.number(diagrams.valueOf(node));
    if (!done.has(node)) {
      const cases = builder.signature.codes[slot].map((_, i) => visit(diagrams.childOf(node, i)));
      done.set(node, builder.switch(slot, cases));
    }
    return done.get(node)!;
  };
  return visit;
}
