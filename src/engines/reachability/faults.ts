import type { FlatGraph } from '../../graph/flat-graph.js';
import { ONE } from '../../graph/diagrams.js';
import { hasSuspects, stepReader } from '../../model/parts.js';
import { setDiagram } from '../../policy/as-graph.js';
import { countMembers } from '../../graph/count-members.js';
import type { Reach } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import type { Problem } from '../../problem/problem.js';
import { type Course, searchForward } from '../../problem/validation/forward-search.js';
import { ListedFrontier } from '../../problem/validation/listed-frontier.js';
import { SymbolicFrontier } from '../../problem/validation/symbolic-frontier.js';
import { Allowance } from '../../support/budget.js';
import type { ModelError } from '../../support/errors.js';
import type { Meter } from '../../support/meter.js';
import { Mistakes } from '../../support/mistakes.js';
import { brokenInvariant } from './invariants.js';

/** Diagrams get this much work before states that are listed anyway are checked one by one. */
const FIRST_WORK = 1e6;
const WORK_PER_STATE = 200;

/** Holds the states to be planned against the invariants, and the clauses that may fail. */
export class FaultCheck {
  /** @param order Of the state variables. */
  constructor(
    private readonly problem: Problem,
    private readonly order: readonly number[],
    private readonly meter: Meter,
  ) {}

  /** Throws if any state has a fault. */
  refuseAny(): void {
    if (!hasSuspects(this.problem.parts)) return;
    this.onDiagrams(Infinity, (frontier) => refuse(frontier.faultsIn(ONE)));
  }

  /**
   * Throws if the start can reach a fault within the horizon. For one that lies beyond, the result
   * says which states each stage holds for.
   * @param reach Undefined if the search for it gave up.
   */
  checked(reach: Reach | undefined): Reach | undefined {
    const { signature, parts, invariants } = this.problem;
    const broken = reach && brokenInvariant(signature, invariants, reach.set, this.meter);
    const mayFail = hasSuspects(parts);
    if (broken && !mayFail && parts.horizon === undefined) throw broken;
    if (!broken && !mayFail) return reach;

    const { set } = reach ?? {};
    const work = set instanceof StateList ? FIRST_WORK + WORK_PER_STATE * set.count : Infinity;
    const horizon = parts.horizon ?? Infinity;
    // The further off the first fault is, the more states a stage holds for.
    const steps = stepReader(parts) ? horizon : 2 * horizon;
    const options = { horizon, steps, keepsLayers: horizon < Infinity };
    let whole: FlatGraph | undefined;
    const course =
      this.onDiagrams(work, (frontier): Course | 'clean' => {
        const { diagrams } = frontier.finder;
        if (reach && !broken && frontier.faultsIn(setDiagram(diagrams, set)).length === 0)
          return 'clean';
        const found = searchForward(parts, frontier, options);
        if (!reach && found.isClosed) whole = frontier.reached();
        return found;
      }) ?? this.within((meter) => searchForward(parts, new ListedFrontier(parts, meter), options));
    if (course === 'clean') return reach;
    refuse(course.faults);
    if (whole) return { set: whole, count: countMembers(whole, signature.space.sizes) };
    if (course.isClosed) return reach;
    const { layers, safeSteps } = course;
    for (const layer of layers) this.meter.reserve(layer.bytes);
    const coveredWith = (stepsLeft: number): FlatGraph =>
      layers[Math.min(safeSteps - stepsLeft, layers.length - 1)];
    return { count: signature.space.count, ...reach, coveredWith };
  }

  /** Undefined if it takes more work. */
  private onDiagrams<T>(work: number, task: (frontier: SymbolicFrontier) => T): T | undefined {
    return this.within((allowance) => {
      const run = (): T => task(new SymbolicFrontier(this.problem.parts, allowance, this.order));
      return work < Infinity ? allowance.attempt(work, run) : run();
    });
  }

  private within<T>(task: (allowance: Allowance) => T): T {
    const allowance = new Allowance(this.meter);
    try {
      return task(allowance);
    } finally {
      allowance.release();
    }
  }
}

function refuse(faults: readonly ModelError[]): void {
  const mistakes = new Mistakes();
  for (const fault of faults) mistakes.add(fault);
  mistakes.throwIfAny();
}
