import { jointName } from '../../model/joint-names.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';
import type { Value } from '../../model/variable.js';
import { satisfiable } from '../../problem/validation/satisfiable.js';
import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { checkLimit } from '../checks.js';
import type { Chosen } from './blocks.js';
import { Chances } from './chances.js';
import type { Target } from './draws.js';
import { mapFluents } from './ground-fluents.js';
import type { Grounder, GroundFluent, Statement } from './grounder.js';
import { FactoredAction } from './factored-action.js';
import { JointActions, TooManyToList } from './joint-actions.js';
import { sumOf } from './linear.js';
import { Lowering } from './lowering.js';
import { type Conditions, groundConditions, readBeyondState } from './sections.js';
import { NO_ACTION, type Setting, Specialiser } from './settings.js';
import { checkStart, firstValueOf, startOf } from './start.js';
import type { Term } from './terms.js';
import { wrongChancesIn } from './wrong-chances.js';

type Assembled = Pick<
  ModelParts,
  'signature' | 'dynamics' | 'actions' | 'reward' | 'terminal' | 'invariants' | 'initial'
>;

/**
 * Makes the parts of a model from a ground instance. Either the joint actions are listed, so that
 * `noop` gives the dynamics and each action what differs, or the action fluents stay factored.
 */
export class Assembly {
  private readonly states: readonly GroundFluent[];
  private readonly actions: readonly GroundFluent[];
  private readonly conditions: Conditions;
  private readonly reward: Statement;
  private readonly targets: readonly Target[];
  private readonly signature: Signature;
  private readonly specialiser: Specialiser;
  private readonly chances: Chances;
  private readonly lowering: Lowering;
  private readonly factored?: FactoredAction;
  private readonly effects = new Map<string, Clause>();

  constructor(
    private readonly grounder: Grounder,
    private readonly chosen: Chosen,
    fluents: readonly GroundFluent[],
    isFactored: boolean,
  ) {
    const { domain } = chosen;
    this.states = fluents.filter(({ role }) => role === 'state');
    this.actions = fluents.filter(({ role }) => role === 'action');
    if (this.states.length === 0) {
      throw new ModelError(
        'The instance has no state. It needs a state-fluent, and objects for its types.',
        chosen.instance,
      );
    }
    const cpfs = this.states.map((state) => grounder.effectOn(state));
    this.conditions = groundConditions(grounder, chosen);
    const { term, origin } = grounder.statement(domain.reward!, 'The reward');
    const { effects, reward } = grounder.variates.eliminate({ effects: cpfs, reward: term });
    this.reward = { term: reward, origin };
    this.targets = [...effects, ...grounder.draws.all];
    checkLimit('variables', this.targets.length, domain);
    const variables = this.targets.map(({ source: { name, values } }) => ({ name, values }));
    this.specialiser = new Specialiser(grounder.terms, mapFluents(this.actions, firstValueOf));
    if (isFactored) {
      const preconditions = this.conditions.preconditions.map(({ term }) => term);
      this.factored = new FactoredAction(grounder, this.actions, preconditions, this.mostAtOnce);
    }
    this.signature = new Signature(
      variables.slice(0, effects.length),
      variables.slice(effects.length),
      { choices: this.factored?.choices },
    );
    this.chances = new Chances(grounder.terms);
    this.lowering = new Lowering(this.signature, this.factored?.choiceOf);
  }

  /** Throws `TooManyToList` if the actions must stay factored, and do not. */
  parts(start: ReadonlyMap<string, Value>): Assembled {
    const { terms } = this.grounder;
    const { lowering, conditions, reward } = this;
    const { instance } = this.chosen;
    const values = mapFluents(this.states, (state) =>
      startOf(state, start.get(state.name), instance),
    );
    const invariants = conditions.invariants.map(({ term, origin }) =>
      lowering.clause(term, origin),
    );
    checkStart(this.signature, values, invariants);
    // A state that breaks an invariant is never reached, so nothing need be valid in it.
    const endings = [
      ...conditions.endings,
      ...conditions.invariants.map(({ term, origin }) => ({
        term: terms.unary('!', term),
        origin,
      })),
    ].filter(({ term }) => term !== terms.zero);
    const { constant, weights } = sumOf([[this.chances.mean(reward.term), 1]]);
    const summands = [
      terms.number(constant),
      ...[...weights].map(([term, weight]) => terms.binary('*', [terms.number(weight), term])),
    ];
    // A model's own reward is also paid in a terminal state, where RDDL pays nothing.
    const ofState = new Set(
      endings.length > 0 ? [] : summands.filter((term) => !readBeyondState(term)),
    );
    const ofActions = summands.filter((term) => !ofState.has(term));
    return {
      signature: this.signature,
      dynamics: new Map(
        this.targets.map((target) => [
          lowering.targetOf(target.source),
          this.effect(target, NO_ACTION),
        ]),
      ),
      actions: this.factored
        ? [this.factoredParts(this.factored, ofActions)]
        : this.actionParts(ofActions),
      reward: this.rewardClause([...ofState]),
      terminal:
        endings[0] &&
        lowering.clause(
          terms.binary(
            '||',
            endings.map(({ term }) => term),
          ),
          endings[0].origin,
        ),
      invariants,
      initial: values.map((value) => lowering.clause(terms.constant(value), instance)),
    };
  }

  wrongChances(): ModelError[] {
    return wrongChancesIn([...this.targets, this.reward].map(({ term }) => term));
  }

  private get mostAtOnce(): number {
    return this.chosen.instance.maxNondefActions?.value ?? Infinity;
  }

  private get actionOrigin(): Origin {
    const { source, offset } = this.conditions.preconditions[0]?.origin ?? this.chosen.instance;
    return { source, offset };
  }

  private factoredParts(factored: FactoredAction, summands: readonly Term[]): ActionParts {
    const { name, choices, defaults, condition } = factored;
    const { signature, actionOrigin: origin } = this;
    const { terms } = this.grounder;
    const { instance } = this.chosen;
    const { source, offset } = instance.maxNondefActions ?? instance;
    this.grounder.spend(summands.length, instance);
    if (condition === terms.zero) throw noActionError(origin);
    return {
      name,
      choices: choices.map((choice, at) => ({ ...choice, slot: signature.choiceSlot(at) })),
      defaults,
      when: condition === terms.one ? undefined : this.lowering.clause(condition, origin),
      effects: new Map(),
      reward: this.rewardClause(summands.map((term) => factored.simplified(term))),
      origin: { source, offset },
    };
  }

  private actionParts(summands: readonly Term[]): ActionParts[] {
    const { terms } = this.grounder;
    const { specialiser, lowering, actions, conditions, actionOrigin: origin } = this;
    const { preconditions } = conditions;
    const joint = new JointActions(
      actions,
      preconditions.map(({ term }) => term),
      specialiser,
      this.mostAtOnce,
    );
    const targetsReading = this.indexByAction(this.targets, ({ term }) => term);
    const summandsReading = this.indexByAction([...summands.keys()], (at) => summands[at]);
    const idle = summands.map((term) => specialiser.under(term, NO_ACTION));
    const alwaysPaid = [...idle.keys()].filter((at) => idle[at] !== terms.zero);
    const canHold = satisfiable(this.signature);

    const parts = joint.list().flatMap(({ setting, conditions: asked }): ActionParts[] => {
      const when =
        asked.length > 0 ? lowering.clause(terms.binary('&&', asked), origin) : undefined;
      if (when && !canHold(when.formula)) return [];
      const changed = targetsReading(setting).filter(
        (target) => this.effect(target, setting) !== this.effect(target, NO_ACTION),
      );
      const paid = [...new Set([...alwaysPaid, ...summandsReading(setting)])];
      if (!this.grounder.affords(changed.length + paid.length)) throw new TooManyToList();
      return [
        {
          name: jointName(setting, actions),
          when,
          effects: new Map(
            changed.map((target) => [
              lowering.targetOf(target.source),
              this.effect(target, setting),
            ]),
          ),
          reward: this.rewardClause(paid.map((at) => specialiser.under(summands[at], setting))),
          origin,
        },
      ];
    });
    if (parts.length > 0) return parts;
    throw noActionError(origin);
  }

  /** Gives the items that read one of a setting's fluents. */
  private indexByAction<T>(
    items: readonly T[],
    termOf: (item: T) => Term,
  ): (setting: Setting) => T[] {
    const readers = this.actions.map((): T[] => []);
    for (const item of items)
      for (const action of this.specialiser.reads(termOf(item))) readers[action].push(item);
    return (setting) => [...new Set([...setting.keys()].flatMap((action) => readers[action]))];
  }

  private effect({ source, term, origin }: Target, setting: Setting): Clause {
    const special = this.factored?.simplified(term) ?? this.specialiser.under(term, setting);
    const key = `${source.role} ${source.index} ${special.id}`;
    if (!this.effects.has(key))
      this.effects.set(key, this.lowering.clause(this.chances.effect(special), origin));
    return this.effects.get(key)!;
  }

  private rewardClause(summands: readonly Term[]): Clause | undefined {
    const { terms } = this.grounder;
    const sum = terms.binary('+', summands);
    return sum === terms.zero ? undefined : this.lowering.clause(sum, this.reward.origin);
  }
}

function noActionError(origin: Origin): ModelError {
  return new ModelError(
    'No combination of actions meets the preconditions, not even noop.',
    origin,
  );
}
