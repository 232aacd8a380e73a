import { Diagrams, ZERO } from '../../graph/diagrams.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { UNMETERED } from '../../support/meter.js';
import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { Allowance } from '../../support/budget.js';

/** For all the conditions of one model: some tenths of a second. */
const MOST_WORK = 2e6;

/** Gives a test that is false only for a condition which holds in no state. */
export function satisfiable(signature: Signature): (condition: Formula) => boolean {
  const allowance = new Allowance(UNMETERED);
  let compiler: FormulaCompiler<number> | undefined;
  let isSpent = false;
  return (condition) => {
    if (isSpent) return true;
    compiler ??= new FormulaCompiler(
      new Diagrams(signature.sizes, undefined, allowance),
      signature,
    );
    const states = allowance.attempt(MOST_WORK - allowance.work, () => compiler!.truth(condition));
    isSpent = states === undefined;
    return states !== ZERO;
  };
}
