// What the host may call; `Exports` in ../exports.ts gives the same list for TypeScript.
import { Ints } from './memory';
import { openOperations } from './operations';
import { openStack } from './pending';
import { openStore } from './store';

export { newTag } from './cache';
export { openDynamics, setWeight, valueInSlot } from './dynamics';
export { explore, openExplorer, takeCensus, workOfListing } from './explorer';
export { greatestFound, leastFound, searchArrays, searchDifference } from './extremes';
export { followChoices, narrow, openWeights, widen } from './decision-rule';
export { cellsOfFlat, freeze, leavesOfFlat, openFlat, thaw } from './flat-graph';
export { describeProblem } from './flat-problem';
export { buildLeafProblem } from './leaf-problem';
export { addOutcome } from './lotteries';
export { argumentSpace } from './memory';
export { branch, combine, mix, nearlyReaches, restrict } from './operations';
export { unwind } from './pending';
export { addRegressionStep, addTransition, expectation } from './regression';
export { addProjection, project, simplify, union } from './sets';
export { openSifting, swap, widthOf } from './sifting';
export { hasSnapped, snapFrom, stopSnapping } from './snapping';
export { solve } from './solver';
export { bestChoices, maximiseChoices, newBank, newValues, regressRows } from './sparse-backup';
export { cellsInUse, childOf, collect, leaf, levelOf, pin, valueOf } from './store';
export { addState, loadState } from './successors';
export { workDone } from './work';

export function open(levelCount: i32, description: Ints): void {
  openStore(levelCount, description);
  openStack();
  openOperations();
}
