import fc from 'fast-check';
import { type Action, type Domain, type Formula, type ModelFile, valuesOf } from '../model-file.js';
import { remembered } from '../remembered.js';
import type { Readable, Scope } from './expressions.js';
import { Formulas } from './formulas.js';
import { finiteOnlyIf, scaled, twinOf, validOnlyIf } from './rewrites.js';
import { Tape, tapeLists, tapes } from './tape.js';

const DOMAINS: Domain[] = [
  'boolean',
  ['low', 'high'],
  { min: 0, max: 2 },
  ['red', 'green', 'blue'],
  'boolean',
  { min: -1, max: 2 },
  [5, 0.5, -2],
  ['high', 'idle', 'low', 'on hold'],
  [2, 7],
  { min: 1, max: 5 },
  { min: 3, max: 3 },
  'boolean',
];
const MOST_STATES = 64;
const FUEL: Domain = { min: 0, max: 2 };
/** Not in alphabetical order, so that the model's order can be told from it. */
const ACTION_NAMES = ['wait', 'go', 'mend', 'buy'];

export interface ModelKind {
  /** Only what every SPUDD file can say: no draws, `next`, `when` or terminal states. */
  basic?: boolean;
  /** Whether there is a horizon; by default some models have one. */
  horizon?: boolean;
}

// A tape for each part, so that shrinking can drop one part and leave the others as they were.
const blueprints = fc.record({
  settings: tapes(12, 12),
  variables: tapeLists(1, 4, 60),
  draws: tapeLists(0, 2, 40),
  definitions: tapeLists(0, 2, 30),
  actions: tapeLists(1, 4, 150),
  goals: tapeLists(0, 2, 30),
  reward: tapes(40),
  terminal: tapes(12),
  start: tapes(20),
});
type Blueprint = typeof blueprints extends fc.Arbitrary<infer T> ? T : never;

/** Small valid models, which between them use all that a model file can say. */
export function randomModels(kind: ModelKind = {}): fc.Arbitrary<ModelFile> {
  return blueprints.map((blueprint) => fileOf([blueprint, kind]));
}

const fileOf = remembered(([blueprint, kind]: [Blueprint, ModelKind]) =>
  printable(new ModelWriter(blueprint, kind).write()),
);

/** Makes a failure print a model file. */
export const printable = <T>(model: T) =>
  Object.defineProperty(model, fc.toStringMethod, { value: () => JSON.stringify(model) });

/** A variable or a draw. Its effect reads only outcomes of a lower rank, which rules out cycles. */
interface Target extends Readable {
  tape: Tape;
  rank: number;
  isDraw: boolean;
  /** For a draw that has an effect in one action alone, that action's number. */
  owner?: number;
}

const STATE_ONLY = 0;
const ANY_OUTCOME = 8;

const asRecord = <T>(entries: [string, T][]) => Object.fromEntries(entries);
const unlessEmpty = <T>(entries: [string, T][]) =>
  entries.length > 0 ? asRecord(entries) : undefined;

class ModelWriter {
  private readonly settings: Tape;
  private readonly discount?: number;
  private readonly horizon?: number;
  private readonly scale: number;
  /** Fuel runs out whatever is done, so that a terminal state is surely reached. */
  private readonly hasFuel: boolean;
  private readonly targets: Target[] = [];
  private readonly definitions: { name: string; rank: number; isCondition: boolean }[] = [];

  constructor(
    private readonly blueprint: Blueprint,
    private readonly kind: ModelKind,
  ) {
    const settings = (this.settings = new Tape(blueprint.settings));
    this.horizon = (kind.horizon ?? settings.oneIn(3)) ? 1 + settings.below(7) : undefined;
    const discount = settings.pick([undefined, 0.5, 1, 0.95, 0, 0.99, 0.1, 1]);
    const needsTerminal = discount === 1 && !this.horizon;
    this.discount = needsTerminal && kind.basic ? 0.8 : discount;
    this.hasFuel = !kind.basic && (needsTerminal || settings.oneIn(10));
    this.scale = settings.pick([1, 1, 1, 1, 1, 1e-6, 1e6]);
    this.declare();
  }

  write(): ModelFile {
    const { blueprint, settings, scale, targets } = this;
    const define = unlessEmpty(blueprint.definitions.map((tape) => this.define(new Tape(tape))));
    const terminal = this.terminal();
    const variables: Readable[] = this.stateVariables();
    const declared = (list: Readable[]) =>
      list.map(({ name, domain }): [string, Domain] => [name, domain]);
    const start = this.formulas(new Tape(blueprint.start), STATE_ONLY);
    const model: ModelFile = {
      variables: asRecord(declared(variables)),
      draws: unlessEmpty(declared(targets.filter(({ isDraw }) => isDraw))),
      define,
      dynamics: unlessEmpty(this.dynamics(terminal)),
      actions: this.actions(),
      reward:
        blueprint.reward.length > 0
          ? this.amount(new Tape(blueprint.reward), STATE_ONLY)
          : undefined,
      goals: unlessEmpty(blueprint.goals.map((tape, n) => [`goal${n}`, this.goal(new Tape(tape))])),
      terminal,
      initial: settings.oneIn(2)
        ? asRecord(variables.map(({ name, domain }) => [name, start.start(domain)]))
        : undefined,
      discount: this.discount,
      horizon: this.horizon,
      // Doubles cannot resolve the default epsilon among values of a billion.
      epsilon:
        scale === 1
          ? settings.pick([undefined, undefined, 1e-2, 1e-6])
          : settings.pick([1e-5 * scale, 1e-3 * scale]),
    };
    return JSON.parse(JSON.stringify(model)) as ModelFile;
  }

  private declare() {
    const { blueprint, kind, targets } = this;
    let states = this.hasFuel ? valuesOf(FUEL).length : 1;
    blueprint.variables.forEach((entries, index) => {
      const tape = new Tape(entries);
      const domain = tape.pick(DOMAINS);
      if (states * valuesOf(domain).length > MOST_STATES) return;
      states *= valuesOf(domain).length;
      targets.push({ name: 'xyzw'[index], domain, tape, rank: tape.below(4), isDraw: false });
    });
    (kind.basic ? [] : blueprint.draws).forEach((entries, index) => {
      const tape = new Tape(entries);
      const domain = tape.pick(DOMAINS.slice(0, 7));
      const owner = tape.oneIn(3) ? tape.below(blueprint.actions.length) : undefined;
      targets.push({
        name: ['coin', 'die'][index],
        domain,
        tape,
        rank: tape.below(3),
        isDraw: true,
        owner,
      });
    });
  }

  private stateVariables(): Readable[] {
    const fuel = this.hasFuel ? [{ name: 'fuel', domain: FUEL }] : [];
    return [...this.targets.filter(({ isDraw }) => !isDraw), ...fuel];
  }

  /** For formulas that may read the outcomes below a rank, in one action or in all. */
  private formulas(tape: Tape, rank: number, action?: number) {
    const outcomes = (this.kind.basic ? [] : this.targets)
      .filter((target) => target.rank < rank && (target.owner ?? action) === action)
      .map(({ name, domain, isDraw }) => ({ name: isDraw ? name : `next(${name})`, domain }));
    const defined = (isCondition: boolean) =>
      this.definitions
        .filter((definition) => definition.rank <= rank && definition.isCondition === isCondition)
        .map(({ name }) => name);
    const readables = [...this.stateVariables(), ...outcomes];
    const scope: Scope = { readables, conditions: defined(true), integers: defined(false) };
    return new Formulas(tape, scope);
  }

  private define(tape: Tape): [string, Formula] {
    const name = `term${this.definitions.length}`;
    const rank = tape.pick([STATE_ONLY, STATE_ONLY, 1, 2]);
    const isCondition = !tape.oneIn(2);
    const formulas = this.formulas(tape, rank);
    this.definitions.push({ name, rank, isCondition });
    return [name, isCondition ? formulas.condition() : formulas.integer()];
  }

  private terminal() {
    const tape = new Tape(this.blueprint.terminal);
    const conditions = this.hasFuel ? ['fuel == 0'] : [];
    if (!this.kind.basic && tape.oneIn(3)) {
      const { expressions } = this.formulas(tape, STATE_ONLY);
      conditions.push(`(${expressions.condition(1)[0]}) && (${expressions.condition(0)[0]})`);
    }
    return conditions.join(' || ') || undefined;
  }

  private dynamics(terminal?: string) {
    const effects = this.targets
      .filter(({ isDraw, owner, tape }) => (isDraw ? owner === undefined : tape.below(3) > 0))
      .map(({ name, domain, tape, rank }): [string, Formula] => {
        const isGuarded = terminal !== undefined && tape.oneIn(3);
        const effect = this.formulas(tape, rank).effect(domain);
        return [name, isGuarded ? validOnlyIf(`!(${terminal})`, effect, domain, tape) : effect];
      });
    if (!this.hasFuel) return effects;
    const burn = this.settings.pick([0.5, 1, 0.25]);
    return effects.concat([['fuel', { chance: { 'fuel - 1': burn, fuel: 1 - burn } }]]);
  }

  private actions() {
    const tapes = this.blueprint.actions.map((entries) => new Tape(entries));
    const guards = tapes.map((tape) =>
      !this.kind.basic && tape.oneIn(3)
        ? this.formulas(tape, STATE_ONLY).expressions.condition()[0]
        : undefined,
    );
    // Every state must allow some action.
    if (!guards.includes(undefined)) guards[0] = guards[1] && `!(${guards[1]})`;
    const actions = tapes.flatMap((tape, number): [string, Action][] => {
      const hasTwin = tape.oneIn(4);
      const name = ACTION_NAMES[number];
      const action = this.action(tape, number, guards[number]);
      const twins: [string, Action][] = hasTwin
        ? [[`also_${name}`, twinOf(action, this.scale)]]
        : [];
      return [[name, action], ...twins];
    });
    return asRecord(actions);
  }

  private action(tape: Tape, number: number, when?: string): Action {
    const guard = when !== undefined && tape.oneIn(2) ? when : true;
    const amount = () =>
      tape.oneIn(2)
        ? finiteOnlyIf(guard, this.amount(tape, tape.pick([STATE_ONLY, ANY_OUTCOME]), number))
        : undefined;
    const effects = this.targets
      .filter(({ owner }) => (owner === undefined ? tape.oneIn(2) : owner === number))
      .map(({ name, domain, rank }): [string, Formula] => {
        const effect = this.formulas(tape, rank, number).effect(domain);
        return [name, validOnlyIf(guard, effect, domain, tape)];
      });
    return { when, effects: unlessEmpty(effects), reward: amount(), cost: amount() };
  }

  private amount(tape: Tape, rank: number, action?: number) {
    return scaled(this.formulas(tape, rank, action).reward(), this.scale);
  }

  private goal(tape: Tape) {
    const weight = tape.pick([1, 2, 0.1, -1, 0]) * this.scale;
    return { weight, reward: this.formulas(tape, STATE_ONLY).reward() };
  }
}
