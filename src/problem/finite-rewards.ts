import { FormulaBuilder } from '../model/formula-builder.js';
import { Intervals, magnitudeOf } from '../model/interval.js';
import { mapClause } from '../model/listing.js';
import { type Clause, hasSuspects, type ModelParts } from '../model/parts.js';

/** With 0 for each reward that is no number. No result rests on it, but it would spread to others. */
export function withFiniteRewards(parts: ModelParts): ModelParts {
  if (!hasSuspects(parts)) return parts;
  const formulas = new FormulaBuilder(parts.signature);
  const intervals = new Intervals(parts.signature);
  const finite = <C extends Clause | undefined>(clause: C): C | Clause => {
    if (!clause?.mayFail || magnitudeOf(intervals.of(clause.formula)) < Infinity) return clause;
    return mapClause(clause, (reward) => {
      const isFinite = formulas.binary('<', [
        formulas.unary('abs', reward),
        formulas.number(Infinity),
      ]);
      return formulas.if(isFinite, reward, formulas.number(0));
    });
  };
  return {
    ...parts,
    reward: finite(parts.reward),
    finalReward: finite(parts.finalReward),
    goals: parts.goals.map((goal) => ({ ...goal, reward: finite(goal.reward) })),
    actions: parts.actions.map((action) => ({
      ...action,
      reward: finite(action.reward),
      cost: finite(action.cost),
    })),
  };
}
