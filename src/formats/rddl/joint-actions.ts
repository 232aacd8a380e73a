import { LIMITS } from '../../support/limits.js';
import type { Value } from '../../model/variable.js';
import type { GroundFluent } from './grounder.js';
import { inequalitiesOf } from './linear.js';
import { NO_ACTION, type Setting, type Specialiser } from './settings.js';
import { isConstant, type Term } from './terms.js';

/** Terms visited in ruling combinations out: a few seconds. */
const MOST_WORK = 5e7;
/** Looking at a setting, or at one precondition under it, is as dear as this many visits. */
const SETTING_WORK = 4;
/** The search recurses once for each. */
const MOST_AT_ONCE = 1000;
const SLACK = 1e-9;

/** The action fluents must stay factored. */
export class TooManyToList extends Error {}

interface JointAction {
  readonly setting: Setting;
  /** What the preconditions still ask of the state. */
  readonly conditions: readonly Term[];
}

/** What a linear precondition leaves, if every fluent in it takes its cheapest value. */
interface Budget {
  left: number;
}

/** Lists the combinations of action fluents that the preconditions do not rule out, smallest first. */
export class JointActions {
  private readonly found: JointAction[] = [];
  /** By action fluent. */
  private readonly readers: Term[][];
  private readonly charges: { budget: Budget; costOf: (value: number) => number }[][];
  /** Only a precondition that asks something of `noop` can do so without its fluents being set. */
  private readonly standing: readonly Term[];
  /** Bounds may rule out an integer's default, which then is no value of it. */
  private readonly mustAct: readonly GroundFluent[];
  /** The fluents that can leave their default, each with the values that it can take then. */
  private readonly choices: readonly { action: number; values: readonly Value[] }[];
  private work = 0;
  private tried = 0;

  constructor(
    fluents: readonly GroundFluent[],
    preconditions: readonly Term[],
    private readonly specialiser: Specialiser,
    private readonly mostAtOnce: number,
  ) {
    this.readers = fluents.map(() => []);
    this.charges = fluents.map(() => []);
    this.mustAct = fluents.filter(({ values, fluent }) => !values.includes(fluent.default!));
    this.standing = preconditions.filter(
      (term) => !isConstant(specialiser.under(term, NO_ACTION), 1),
    );
    for (const term of preconditions) {
      for (const action of specialiser.reads(term)) this.readers[action].push(term);
      this.addBudgets(term);
    }
    this.choices = fluents
      .map(({ values, fluent }, action) => ({
        action,
        values: values.filter(
          (value) => value !== fluent.default && !this.isForbidden(action, value),
        ),
      }))
      .filter(({ values }) => values.length > 0);
  }

  list(): JointAction[] {
    this.extend(new Map(), 0);
    return this.found.sort((a, b) => a.setting.size - b.setting.size);
  }

  /** Whether a precondition on this fluent alone rules the value out. */
  private isForbidden(action: number, value: Value): boolean {
    const { specialiser } = this;
    if (++this.work + specialiser.work > MOST_WORK) throw new TooManyToList();
    return this.readers[action].some(
      (term) =>
        specialiser.reads(term).size === 1 &&
        isConstant(specialiser.under(term, new Map([[action, value]])), 0),
    );
  }

  private extend(setting: Map<number, Value>, first: number): void {
    const { choices, specialiser } = this;
    if (setting.size > MOST_AT_ONCE) throw new TooManyToList();
    const unmet = this.record(setting);
    for (let at = first; at < choices.length && setting.size < this.mostAtOnce; at++) {
      const { action, values } = choices[at];
      const triedBefore = this.tried;
      const isHopeless = (term: Term): boolean =>
        isConstant(specialiser.upTo(action, term, setting), 0);
      for (const value of values) {
        if (++this.work + specialiser.work > MOST_WORK) throw new TooManyToList();
        const charges = this.charges[action];
        if (charges.some(({ budget, costOf }) => costOf(Number(value)) > budget.left + SLACK))
          continue;
        setting.set(action, value);
        for (const { budget, costOf } of charges) budget.left -= costOf(Number(value));
        const isRuledOut = this.readers[action].some(
          (term) => isConstant(specialiser.under(term, setting), 0) && isHopeless(term),
        );
        if (!isRuledOut) this.extend(setting, at + 1);
        for (const { budget, costOf } of charges) budget.left += costOf(Number(value));
        setting.delete(action);
      }
      // From here on this fluent keeps its default, which a precondition may forbid. Asking is
      // dear, and pays only where the search branches.
      if (this.tried > triedBefore + 1 && unmet.some(isHopeless)) return;
    }
  }

  /** Keeps the setting if it can be legal. Returns the preconditions that it fails in every state. */
  private record(setting: Setting): Term[] {
    this.tried++;
    const relevant = [
      ...new Set([
        ...this.standing,
        ...[...setting.keys()].flatMap((action) => this.readers[action]),
      ]),
    ];
    this.work += SETTING_WORK * (1 + relevant.length) + setting.size * relevant.length;
    const conditions = relevant.map((term) => this.specialiser.under(term, setting));
    const unmet = relevant.filter((_, at) => isConstant(conditions[at], 0));
    if (unmet.length > 0 || this.mustAct.some(({ index }) => !setting.has(index))) return unmet;
    this.found.push({
      setting: new Map(setting),
      conditions: conditions.filter(({ kind }) => kind !== 'number'),
    });
    if (this.found.length > LIMITS.actions) throw new TooManyToList();
    return unmet;
  }

  /** These rule out most combinations at a glance, where substituting would visit a whole sum. */
  private addBudgets(precondition: Term): void {
    for (const { constant, weights } of inequalitiesOf(precondition)) {
      const budget = { left: -constant };
      for (const [term, weight] of weights) {
        const least = weight * (weight > 0 ? term.range!.min : term.range!.max);
        budget.left -= least;
        if (term.kind !== 'read' || !term.readsAction) continue;
        this.charges[term.source.index].push({ budget, costOf: (value) => weight * value - least });
      }
    }
  }
}
