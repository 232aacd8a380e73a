import fc from 'fast-check';
import {
  type Action,
  type Domain,
  type Formula,
  type ParametricFile,
  valuesOf,
  type WrittenDomain,
} from '../model-file.js';
import { remembered } from '../remembered.js';
import type { Readable } from './expressions.js';
import {
  type Constants,
  type Family,
  type IndexSet,
  ParametricFormulas,
} from './parametric-formulas.js';
import { printable } from './random-models.js';
import { Tape, tapeLists, tapes } from './tape.js';

const MOST_STATES = 27;
const MOST_COMBINATIONS = 8;
const MOST_DRAWN = 6;
const STATE_ONLY = 0;
const ANY_OUTCOME = 8;

const blueprints = fc.record({
  settings: tapes(20, 20),
  variables: tapeLists(1, 3, 200),
  draws: tapeLists(0, 1, 100),
  definitions: tapeLists(0, 2, 80),
  actions: tapeLists(1, 3, 400),
  rewards: tapes(200),
  start: tapes(100),
});
type Blueprint = typeof blueprints extends fc.Arbitrary<infer T> ? T : never;

/**
 * Small valid models with parameters, lookups, families, aggregates, choices, distributions, the
 * step and a final reward. `horizon` says whether they have one; by default half of them do.
 */
export const parametricModels = (kind: { horizon?: boolean } = {}): fc.Arbitrary<ParametricFile> =>
  blueprints.map((blueprint) => fileOf([blueprint, kind.horizon]));

const fileOf = remembered(([blueprint, hasHorizon]: [Blueprint, boolean?]) =>
  printable(new ModelWriter(blueprint, hasHorizon).write()),
);

interface Declared extends Family {
  written: WrittenDomain;
}

/** A variable or a draw. Its effect reads only outcomes of a lower rank, which rules out cycles. */
interface Target extends Declared {
  tape: Tape;
  rank: number;
  isDraw: boolean;
}

const countOf = ({ domain }: { domain: Domain }) => valuesOf(domain).length;
const membersOf = ({ indices }: Family) => indices.reduce((count, set) => count * countOf(set), 1);
const sizeOf = (families: Family[]) =>
  families.reduce((size, family) => size * countOf(family) ** membersOf(family), 1);

const boundBy = ({ indices }: Pick<Family, 'indices'>): Readable[] =>
  indices.map(({ domain }, at) => ({ name: 'ih'[at], domain }));
const keyOf = (name: string, indices: string[]) =>
  indices.length > 0 ? `${name}[${indices.join(', ')}]` : name;
const rangeKey = ({ name, indices }: Pick<Family, 'name' | 'indices'>) =>
  keyOf(
    name,
    indices.map(({ written }, at) => `${'ih'[at]} in ${written}`),
  );

const section = <T>(entries: [string, T][]) =>
  entries.length > 0 ? Object.fromEntries(entries) : undefined;
const declarations = (list: Declared[]) => section(list.map((one) => [rangeKey(one), one.written]));

class ModelWriter {
  private readonly settings: Tape;
  private readonly horizon?: number;
  private readonly readsStep: boolean;
  private readonly constants: Constants;
  private readonly domains: [WrittenDomain, Domain][];
  /** The index set `1..n`. */
  private readonly range: IndexSet;
  private readonly targets: Target[] = [];
  /** The choices that every action has, so that dynamics and definitions may read them. */
  private readonly shared: Declared[] = [];
  private readonly definitions: (Family & { rank: number })[] = [];

  constructor(
    private readonly blueprint: Blueprint,
    hasHorizon?: boolean,
  ) {
    const settings = (this.settings = new Tape(blueprint.settings));
    this.horizon = (hasHorizon ?? settings.oneIn(2)) ? 1 + settings.below(4) : undefined;
    this.readsStep = this.horizon !== undefined && settings.below(3) > 0;
    const n = settings.pick([2, 3, 2, 1]);
    const [sites, sizes] = [
      ['south', 'north'],
      [7, 2],
    ];
    this.range = { written: '1..n', domain: { min: 1, max: n } };
    const indexSets: IndexSet[] = [
      this.range,
      { written: 'sites', domain: sites },
      this.range,
      { written: 'sizes', domain: sizes },
      { written: 'n - 3..n - 2', domain: { min: n - 3, max: n - 2 } },
    ];
    this.domains = [
      ['boolean', 'boolean'],
      [{ min: 1, max: 'n' }, this.range.domain],
      ['sites', sites],
      [
        { min: 0, max: 'n' },
        { min: 0, max: n },
      ],
      [{ min: '-stride', max: 'stride', step: 'stride' }, [-2, 0, 2]],
      ['boolean', 'boolean'],
      [{ min: 0, max: 1, step: 0.5 }, [0, 0.5, 1]],
      ['sizes', sizes],
      [{ min: 1, max: 'stride * 2', step: 3 }, [1, 4]],
      [
        [3, 0, 1],
        [3, 0, 1],
      ],
    ];
    const parameters = { n, sites, sizes, stride: 2, flag: settings.oneIn(2), home: 'north' };
    this.constants = { parameters, indexSets, domains: this.domains.map(([, domain]) => domain) };
    this.declareTargets(blueprint.variables, ['x', 'y', 'z'], MOST_STATES, false);
    this.declareTargets(blueprint.draws, ['die'], MOST_DRAWN, true);
    if (settings.oneIn(3)) this.shared.push(this.declare(settings, 'mode', 4));
  }

  write(): ParametricFile {
    const { blueprint, settings, horizon, targets } = this;
    const rewards = new Tape(blueprint.rewards);
    const ofState = (bound?: Readable[]) => this.formulas(rewards, STATE_ONLY, [], bound);
    const goal = { name: 'aim', indices: [rewards.pick(this.constants.indexSets)] };
    const discount = settings.pick([0.5, '1 - 1 / (5 * n)', horizon ? 1 : 0.9]);
    const model: ParametricFile = {
      parameters: this.constants.parameters,
      variables: declarations(targets.filter(({ isDraw }) => !isDraw))!,
      draws: declarations(targets.filter(({ isDraw }) => isDraw)),
      define: section(blueprint.definitions.flatMap((tape) => this.define(new Tape(tape)))),
      dynamics: section(
        targets
          .filter(({ isDraw, tape }) => isDraw || !tape.oneIn(3))
          .flatMap((target) => this.effects(target, target.tape, this.shared)),
      ),
      actions: Object.fromEntries(
        blueprint.actions.map((tape, at) => [
          ['wait', 'go', 'buy'][at],
          this.action(new Tape(tape), at),
        ]),
      ),
      finalReward: horizon && !settings.oneIn(3) ? ofState().reward() : undefined,
      reward: ofState().reward(),
      goals: settings.oneIn(3)
        ? { [rangeKey(goal)]: { weight: 'n / 2', reward: ofState(boundBy(goal)).reward() } }
        : undefined,
      terminal: settings.oneIn(3)
        ? [1, 0].map((depth) => `(${ofState().expressions.condition(depth)[0]})`).join(' && ')
        : undefined,
      initial: settings.oneIn(2) ? this.initial() : undefined,
      discount,
      horizon: horizon && settings.pick([horizon, `stride + ${horizon - 2}`]),
    };
    return JSON.parse(JSON.stringify(model)) as ParametricFile;
  }

  /** A family if there is room for one, and otherwise something smaller. */
  private declare(tape: Tape, name: string, room: number): Declared {
    const [written, domain] = tape.pick(this.domains);
    const count = tape.pick([0, 1, 1, 2]);
    const indices = Array.from({ length: count }, () => tape.pick(this.constants.indexSets));
    const boolean = { written: 'boolean', domain: 'boolean' } as const;
    const options: Declared[] = [
      { name, written, domain, indices },
      { name, ...boolean, indices },
      { name, written, domain, indices: [] },
    ];
    return options.find((one) => sizeOf([one]) <= room) ?? { name, ...boolean, indices: [] };
  }

  private declareTargets(lists: number[][], names: string[], most: number, isDraw: boolean) {
    lists.forEach((entries, at) => {
      const tape = new Tape(entries);
      const room = most / sizeOf(this.targets.filter((target) => target.isDraw === isDraw));
      if (room < 2) return;
      const declared = this.declare(tape, names[at], room);
      this.targets.push({ ...declared, tape, rank: tape.below(isDraw ? 2 : 4), isDraw });
    });
  }

  /** For formulas that may read the state, the outcomes below a rank, choices and indices. */
  private formulas(tape: Tape, rank: number, choices: Family[], bound: Readable[] = []) {
    const families: Family[] = [
      ...this.targets.filter(({ isDraw }) => !isDraw),
      ...this.definitions.filter((definition) => definition.rank <= rank),
      ...this.targets
        .filter((target) => target.rank < rank)
        .map((target) => ({ ...target, isNext: !target.isDraw })),
      ...choices,
    ];
    return this.formulasOver(tape, families, bound);
  }

  private formulasOver(tape: Tape, families: Family[], bound: Readable[]) {
    const parameter = tape.pick<Readable>([
      { name: 'flag', domain: 'boolean' },
      { name: 'n', domain: this.range.domain },
      { name: 'home', domain: this.constants.indexSets[1].domain },
    ]);
    const time = this.readsStep ? [{ name: 'min(step, 2)', domain: { min: 0, max: 2 } }] : [];
    const readables = [
      ...(tape.oneIn(3) || families.length === 0 ? [parameter] : []),
      ...time,
      ...bound,
    ];
    const integers = this.readsStep ? ['step'] : [];
    return new ParametricFormulas(tape, this.constants, families, {
      readables,
      integers,
      conditions: [],
    });
  }

  /** Either a condition, or a count that recurs on its index. */
  private define(tape: Tape): [string, Formula][] {
    const name = `term${this.definitions.length}`;
    const rank = tape.pick([STATE_ONLY, 1, 2]);
    const recurs = tape.oneIn(3);
    const indices = recurs ? [this.range] : this.declare(tape, name, Infinity).indices;
    const formulas = this.formulas(tape, rank, rank > 0 ? this.shared : [], boundBy({ indices }));
    const key = rangeKey({ name, indices });
    this.definitions.push({ name, rank, indices, domain: recurs ? { min: 0, max: 3 } : 'boolean' });
    if (!recurs) return [[key, formulas.condition()]];
    const [term] = formulas.expressions.condition(1);
    if (tape.oneIn(2)) return [[key, `(i == 1 ? 0 : ${name}[i - 1]) + (${term})`]];
    return [
      [key, `${name}[i - 1] + (${term})`],
      [`${name}[1]`, 1],
    ];
  }

  /** An effect for the whole family, for one member, or both in either order. */
  private effects(target: Target, tape: Tape, choices: Family[], mayChoose = false) {
    const { name, domain, indices, rank, isDraw } = target;
    const effect = (bound: Readable[]) => this.formulas(tape, rank, choices, bound).effect(domain);
    const bound = boundBy(target);
    if (indices.length === 1 && indices[0] === this.range && tape.oneIn(3)) {
      const before = isDraw ? `${name}[i - 1]` : `next(${name}[i - 1])`;
      bound.push({ name: `(i == 1 ? ${valuesOf(domain)[0]} : ${before})`, domain });
    }
    const whole: [string, Formula] = [rangeKey(target), effect(bound)];
    if (indices.length === 0 || !tape.oneIn(2)) return [whole];
    const index = (set: IndexSet) =>
      choices.find((one) => mayChoose && one.domain === set.domain && one.indices.length === 0)
        ?.name ?? String(tape.pick(valuesOf(set.domain)));
    const one: [string, Formula] = [keyOf(name, indices.map(index)), effect([])];
    return tape.pick([[whole, one], [one, whole], isDraw ? [whole] : [one]]);
  }

  private action(tape: Tape, number: number): Action {
    const choices = [...this.shared];
    for (const name of ['a', 'b'].slice(0, tape.pick([0, 1, 1, 2]))) {
      const room = MOST_COMBINATIONS / sizeOf(choices);
      const set = this.targets.flatMap(({ indices }) => indices).at(0);
      // A choice among a family's indices can name a member.
      const [written, domain] = this.domains.find(([, known]) => known === set?.domain) ?? [];
      if (room < 2) break;
      const choice =
        written && domain && tape.oneIn(2) && countOf({ domain }) <= room
          ? { name, written, domain, indices: [] }
          : this.declare(tape, name, room);
      // Actions may share the name of a choice only if its values have one type.
      choices.push({ ...choice, name: `${name}_${typeof valuesOf(choice.domain)[0]}` });
    }
    const amount = () =>
      tape.oneIn(3)
        ? undefined
        : this.formulas(tape, tape.pick([STATE_ONLY, ANY_OUTCOME]), choices).reward();
    return {
      choose: declarations(choices),
      when: tape.oneIn(2) ? this.guard(tape, choices, number === 0) : undefined,
      effects: section(
        this.targets
          .filter(() => tape.oneIn(2))
          .flatMap((target) => this.effects(target, tape, choices, true)),
      ),
      reward: amount(),
      cost: amount(),
    };
  }

  /** Every state must allow something, so the first action always allows its first combination. */
  private guard(tape: Tape, choices: Family[], isFirst: boolean) {
    const [condition] = this.formulas(tape, STATE_ONLY, choices).expressions.condition();
    if (!isFirst) return condition;
    const tests = choices.map((choice) => {
      const names = boundBy(choice).map(({ name }) => name);
      const test = `${keyOf(choice.name, names)} == ${valuesOf(choice.domain)[0]}`;
      const ranges = choice.indices.map(({ written }, at) => `${names[at]} in ${written}, `);
      return ranges.length > 0 ? `all(${ranges.join('')}${test})` : test;
    });
    return tests.length > 0 ? `(${condition}) || ${tests.join(' && ')}` : undefined;
  }

  /** A variable's start may read the starts of those before it. */
  private initial() {
    const tape = new Tape(this.blueprint.start);
    const variables = this.targets.filter(({ isDraw }) => !isDraw);
    return section(
      variables.map((variable, at) => {
        const formulas = this.formulasOver(tape, variables.slice(0, at), boundBy(variable));
        const { domain } = variable;
        return [
          rangeKey(variable),
          tape.oneIn(3) ? formulas.effect(domain) : formulas.start(domain),
        ];
      }),
    );
  }
}
