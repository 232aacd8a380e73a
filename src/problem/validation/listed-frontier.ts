import { Diagrams, ZERO } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import { singleState } from '../../graph/single-state.js';
import { TupleIndex } from '../../graph/tuple-index.js';
import { startEffects } from '../../model/dependencies.js';
import type { ActionParts, ModelParts } from '../../model/parts.js';
import { ancestorsOf } from '../../model/step.js';
import type { ModelError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import type { Meter } from '../../support/meter.js';
import { ActionSpace } from '../action-space.js';
import { isTerminal } from '../conditions.js';
import type { Action } from '../action.js';
import { forEachStart } from '../start-states.js';
import { Stepper } from '../stepper.js';
import { placeOf } from './fault-at.js';
import type { Frontier } from './forward-search.js';
import { invariantError } from './invariants.js';
import type { Site } from './sites.js';
import { StateCheck } from './state-check.js';

/** Of wording an error, and of putting one effect in its order. */
const ERROR_WORK = 100;
const PREPARING_WORK = 20;

/** An action, with the targets that each of its suspect sites reads. */
interface Move {
  readonly action: Action;
  readonly sites: readonly (readonly [site: Site, ancestors: readonly number[]])[];
  /** Of evaluating its formulas once. */
  readonly work: number;
}

/** Lists the states one by one, which needs no diagram of any formula. */
export class ListedFrontier implements Frontier {
  private readonly stepper: Stepper;
  private readonly check: StateCheck;
  private readonly actions: ActionSpace;
  private readonly moves = new Map<ActionParts, Move>();
  private readonly places = new Set<string>();
  private states: TupleIndex;
  /** The present states are those from this index on. */
  private first = 0;
  /** Of them: the index, and the action, of each fault. */
  private readonly faulty = new Set<string>();
  private diagrams?: Diagrams;
  private drawn = { states: ZERO, count: 0 };

  constructor(
    private readonly parts: ModelParts,
    private readonly meter: Meter,
  ) {
    const { signature } = parts;
    this.stepper = new Stepper(parts, (work) => meter.spend(work));
    this.check = new StateCheck(parts, this.stepper.evaluator, meter);
    this.actions = new ActionSpace(parts, this.stepper.evaluator);
    this.states = new TupleIndex(signature.variables.length);
    forEachStart({ signature, start: startEffects(parts) }, (state) => {
      this.add(this.states, state);
      return true;
    });
  }

  /** Where nothing reads the step: all that have been found, as value indices. */
  get found(): TupleIndex {
    return this.states;
  }

  faultsOnArrival(isEnd: boolean): ModelError[] {
    const { check, parts, stepper } = this;
    const sites = isEnd ? check.suspects.atEnd : [];
    const errors: ModelError[] = [];
    this.forEachPresent(0, () => {
      this.note(errors, invariantError(parts.signature, parts.invariants ?? [], stepper.evaluator));
      for (const site of sites) this.note(errors, check.errorAt(site));
    });
    return errors;
  }

  faultsOnLeaving(step: number): ModelError[] {
    const { check, parts, stepper, faulty } = this;
    const errors: ModelError[] = [];
    faulty.clear();
    this.forEachPresent(step, (index) => {
      const look = (site: Site, action: ActionParts | undefined = site.action): void => {
        this.meter.spend(1);
        if (this.note(errors, check.errorAt(site))) faulty.add(`${index} ${action?.name ?? ''}`);
      };
      for (const site of check.suspects.inState) look(site);
      if (isTerminal(parts, stepper.evaluator)) return;
      for (const site of check.suspects.inConditions) look(site);
      this.forEachMove(index, ({ action, sites }, declared) => {
        for (const [site, ancestors] of sites) {
          // An outcome that is not valid must not make a fault of what reads it.
          if (ancestors.length > 0 && faulty.has(`${index} ${declared.name}`)) continue;
          stepper.forEachCase(action, ancestors, () => look(site));
        }
      });
    });
    return errors;
  }

  advance(step: number, isTimed: boolean): boolean {
    const { parts, stepper } = this;
    const next = isTimed ? new TupleIndex(this.states.width) : this.states;
    const first = next.count;
    this.forEachPresent(step, (index) => {
      if (isTerminal(parts, stepper.evaluator)) return;
      this.forEachMove(index, ({ action }) =>
        stepper.forEachSuccessor(action, (state) => this.add(next, state)),
      );
    });
    [this.states, this.first] = [next, first];
    if (isTimed) this.drawn = { states: ZERO, count: 0 };
    return next.count > first;
  }

  reached(): FlatGraph {
    const { drawn } = this;
    const { sizes } = this.parts.signature.space;
    const diagrams = (this.diagrams ??= new Diagrams(sizes, undefined, this.meter));
    for (; drawn.count < this.states.count; drawn.count++)
      drawn.states = diagrams.union(drawn.states, singleState(diagrams, this.stateAt(drawn.count)));
    return diagrams.freeze(drawn.states);
  }

  private stateAt(index: number): Int32Array {
    const { tuples, width } = this.states;
    return tuples.subarray(index * width, (index + 1) * width);
  }

  private add(states: TupleIndex, state: Int32Array): void {
    this.meter.spend(1 + (state.length >> 2));
    if (states.count === states.add(state)) this.meter.reserve(8 * (state.length + 2));
  }

  /** Whether there is an error. Of those at one place, only the first is kept. */
  private note(errors: ModelError[], error: ModelError | undefined): boolean {
    if (!error) return false;
    this.meter.spend(ERROR_WORK);
    if (!this.places.has(placeOf(error))) errors.push(error);
    this.places.add(placeOf(error));
    return true;
  }

  private forEachPresent(step: number, visit: (index: number) => void): void {
    const { evaluator } = this.stepper;
    const { stepSlot } = this.parts.signature;
    for (let index = this.first, end = this.states.count; index < end; index++) {
      this.meter.spend(1 + this.parts.actions.length);
      evaluator.load(this.stateAt(index));
      if (stepSlot !== undefined) evaluator.set(stepSlot, step);
      visit(index);
    }
  }

  /** Each allowed combination, loaded, of the actions that are not known to be at fault here. */
  private forEachMove(index: number, visit: (move: Move, declared: ActionParts) => void): void {
    this.parts.actions.forEach((declared, at) => {
      if (this.faulty.size > 0 && this.faulty.has(`${index} ${declared.name}`)) return;
      this.meter.spend(workOf(declared.when?.formula.cost ?? 0));
      for (const combination of this.actions.allowed(at)) {
        const move = this.moveOf(declared);
        this.meter.spend(move.work);
        this.actions.load(combination);
        visit(move, declared);
      }
    });
  }

  private moveOf(declared: ActionParts): Move {
    if (!this.moves.has(declared)) {
      const { step, sites } = this.check.suspects.under(declared);
      const { signature } = this.parts;
      this.meter.spend(PREPARING_WORK * step.effects.size);
      this.moves.set(declared, {
        action: { ...step, name: declared.name, reward: [] },
        sites: sites.map((site) => [site, ancestorsOf(signature, step, site.clause.formula)]),
        work: [...step.effects.values()].reduce((sum, it) => sum + workOf(it.formula.cost), 1),
      });
    }
    return this.moves.get(declared)!;
  }
}

/** Shared parts are evaluated once, so a formula's cost may be far too high. */
function workOf(cost: number): number {
  return Math.min(cost / 4, 1000);
}

/** Whatever the conditions allow, which may itself take long to count. */
export function hasFewCombinations({ actions }: ModelParts): boolean {
  return actions.every(
    ({ choices = [] }) =>
      choices.reduce((count, { values }) => count * values.length, 1) <= LIMITS.actions,
  );
}
