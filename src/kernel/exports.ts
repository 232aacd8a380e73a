/** A position in the kernel's memory. */
export type Address = number;

// These repeat constants of assembly/store.ts and assembly/cache.ts.
export const ZERO = 2;
export const ONE = 6;
export const LEAF_LEVEL = 0x3fffffff;
export const ADD = -1;
export const MAX = -2;
export const MIN = -3;
export const SUBTRACT = -4;

/** The functions of assembly/index.ts, which are explained where they are written. */
export interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  argumentSpace(length: number): Address;
  open(levelCount: number, description: Address): void;
  unwind(): void;
  workDone(): number;
  newTag(tags: number): number;

  leaf(value: number): number;
  levelOf(node: number): number;
  childOf(node: number, index: number): number;
  valueOf(leaf: number): number;
  cellsInUse(): number;
  pin(): void;
  collect(roots: Address, rootCount: number): void;

  branch(level: number, children: Address): number;
  combine(tag: number, f: number, g: number): number;
  nearlyReaches(f: number, g: number, tolerance: number): number;
  mix(weight: number, f: number, g: number): number;
  restrict(f: number, level: number, index: number): number;
  union(f: number, g: number): number;
  simplify(f: number, care: number): number;
  addProjection(levels: Address, removed: number, raised: number): number;
  project(projection: number, f: number, g: number): number;

  searchArrays(f: Address, g: Address, weight: number, length: number): void;
  searchDifference(f: number, g: number): void;
  leastFound(): number;
  greatestFound(): number;

  openFlat(length: number, leafCount: number, root: number): void;
  cellsOfFlat(): Address;
  leavesOfFlat(): Address;
  freeze(root: number, summary: Address): void;
  thaw(): number;

  openSifting(variables: number): number;
  widthOf(variable: number): number;
  swap(upper: number, lower: number): number;

  addOutcome(lottery: number, index: number, probability: number): void;
  addTransition(lotteries: number, weight: number, arity: number, isPossible: Address): Address;
  addRegressionStep(level: number, transition: Address, eliminates: number, next: Address): Address;
  expectation(f: number, firstStep: Address, plannedStates: number, isGreatest: number): number;
  snapFrom(cells: number): void;
  stopSnapping(): void;
  hasSnapped(): number;

  openDynamics(variables: number, actions: number, length: number, description: Address): Address;
  setWeight(position: number, weight: number): void;
  valueInSlot(slot: number): number;
  buildLeafProblem(planned: number, isFollowing: number): void;
  solve(guess: Address, discount: number, mostWork: number): void;

  openExplorer(width: number, packing: Address): void;
  addState(state: Address): number;
  loadState(index: number): void;
  explore(mostWork: number): number;
  workOfListing(): number;
  takeCensus(census: Address): void;
  describeProblem(description: Address): void;
  newValues(): Address;
  newBank(): Address;
  regressRows(values: Address, discount: number, bank: Address): void;
  maximiseChoices(bank: Address): Address;
  bestChoices(bank: Address, tolerance: number): Address;
  openWeights(addresses: Address): void;
  followChoices(bank: Address): Address;
  narrow(): void;
  widen(): void;
}
