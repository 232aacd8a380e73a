import { type Diagram, type Diagrams, ONE, ZERO } from './diagrams.js';

/** The set in which the first variables have these value indices. */
export function singleState(diagrams: Diagrams, state: ArrayLike<number>): Diagram {
  return diagrams.order.reduceRight((below, variable) => {
    if (variable >= state.length) return below;
    const children = new Int32Array(diagrams.sizes[variable]).fill(ZERO);
    children[state[variable]] = below;
    return diagrams.branch(variable, children);
  }, ONE);
}
