import type { Formula } from '../../model/formula.js';
import type { Clause } from '../../model/parts.js';

/**
 * Takes the place of a clause that could not be read, so that the rest of the model can be checked.
 * A fault that the true clause might rule out is not reported.
 */
export function standIn(formula: Formula): Clause & { readonly isStandIn: true } {
  return { formula, isStandIn: true };
}

export function isStandIn(clause: Clause | undefined): boolean {
  return clause !== undefined && 'isStandIn' in clause;
}
