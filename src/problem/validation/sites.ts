// The places where a model uses its formulas.
import { stepOf } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { finalRewardOf } from '../../model/stages.js';
import type { Step } from '../../model/step.js';
import { type Meter, UNMETERED } from '../../support/meter.js';

/** A clause in one of its uses: an effect, a reward, or else a condition. */
export interface Site {
  readonly clause: Clause;
  /** How a message about it begins. */
  readonly lead: string;
  /** The action whose choices it may read. */
  readonly action?: ActionParts;
  /** Present if it is used only once the action is allowed, and may read outcomes. */
  readonly step?: Step;
  /** Of an effect: the one that it fills. */
  readonly slot?: number;
  /** Of a reward: what a message calls it. */
  readonly subject?: string;
}

/** Those that are used in every state from which a step is taken, also in a terminal one. */
export function stateSites({ terminal, reward, goals }: ModelParts): Site[] {
  return [
    ...sitesOf(terminal, { lead: '' }),
    ...sitesOf(reward, { lead: '', subject: 'the reward' }),
    ...goals.flatMap(({ name, reward }) =>
      sitesOf(reward, { lead: '', subject: `the reward of goal "${name}"` }),
    ),
  ];
}

export function finalSites(parts: ModelParts): Site[] {
  return sitesOf(finalRewardOf(parts), { lead: '', subject: 'the final reward' });
}

export function conditionSites(action: ActionParts): Site[] {
  return sitesOf(action.when, { lead: leadOf(action), action });
}

/** Parents come first. */
export function stepSites({ signature }: ModelParts, action: ActionParts, step: Step): Site[] {
  const use = { lead: leadOf(action), action, step };
  return [
    ...Array.from(step.effects, ([target, clause]) => ({
      ...use,
      clause,
      slot: signature.outcomeSlot(target),
    })),
    ...sitesOf(action.reward, { ...use, subject: 'the reward' }),
    ...sitesOf(action.cost, { ...use, subject: 'the cost' }),
  ];
}

/** The sites of a model whose clauses may fail. */
export class Suspects {
  readonly inState: readonly Site[];
  readonly atEnd: readonly Site[];
  readonly inConditions: readonly Site[];
  private readonly formulas: FormulaBuilder;
  private readonly moves = new Map<ActionParts, { step: Step; sites: readonly Site[] }>();

  constructor(readonly parts: ModelParts) {
    this.inState = stateSites(parts).filter(mayFail);
    this.atEnd = finalSites(parts).filter(mayFail);
    this.inConditions = parts.actions.flatMap(conditionSites).filter(mayFail);
    this.formulas = new FormulaBuilder(parts.signature);
  }

  /** All but those at the end. */
  *ofSteps(meter: Meter = UNMETERED): Generator<Site> {
    yield* this.inState;
    yield* this.inConditions;
    for (const action of this.parts.actions) {
      const { step, sites } = this.under(action);
      meter.spend(1 + step.effects.size);
      yield* sites;
    }
  }

  /** The action's whole step, and the sites in it that may fail. */
  under(action: ActionParts): { step: Step; sites: readonly Site[] } {
    if (!this.moves.has(action)) {
      const step = stepOf(this.parts, action, (variable) => this.formulas.read(variable));
      this.moves.set(action, { step, sites: stepSites(this.parts, action, step).filter(mayFail) });
    }
    return this.moves.get(action)!;
  }
}

function mayFail({ clause }: Site): boolean {
  return clause.mayFail === true;
}

function leadOf({ name }: ActionParts): string {
  return `Under action "${name}", `;
}

function sitesOf(clause: Clause | undefined, use: Omit<Site, 'clause'>): Site[] {
  return clause ? [{ ...use, clause }] : [];
}
