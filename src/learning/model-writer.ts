import { FormulaBuilder } from '../model/formula-builder.js';
import type { Formula } from '../model/formula.js';
import type { Model } from '../model/model.js';
import type { ActionParts, Clause } from '../model/parts.js';
import { Signature } from '../model/signature.js';
import { buildModel } from '../problem/validation/build-model.js';
import { significant } from '../support/numbers.js';
import type { Familiarity } from './familiarity.js';
import type { Forest } from './forest.js';
import type { Shape } from './induction/incremental-tree.js';
import { type Tally, TOTAL } from './induction/tally.js';
import { type Subject, UNCHANGED } from './subject.js';
import type { Vocabulary } from './vocabulary.js';

/** Counts support no more digits than this, and people have to read them. */
const DIGITS = 5;

/** Makes each unknown state and action pay this much, and end the process. */
export interface Optimism {
  readonly familiarity: Familiarity;
  readonly worth: number;
}

interface Reading {
  readonly leaf: (tally: Tally) => Formula;
  /** For a branch that no example took; without it, that acts as its best known sibling. */
  readonly unseen?: (column: number) => Formula | undefined;
  readonly action?: number;
  /** Whether next values are read as present ones. */
  readonly isAfterStep?: boolean;
}

/**
 * Writes a forest as an ordinary model. If the state alone does not tell when the process ends, or
 * if it is optimistic, the model has one more variable, the last, which says that it has ended.
 */
export class ModelWriter {
  private readonly signature: Signature;
  private readonly formulas: FormulaBuilder;
  private readonly shapes = new Map<Subject, Shape | undefined>();
  private readonly count: number;
  private readonly endsByState: boolean;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly forest: Forest,
    private readonly optimism?: Optimism,
  ) {
    const { variables } = vocabulary;
    this.count = variables.length;
    const everEnded = forest.ending.tree.root.tally.max === 1;
    const arrivals = forest.terminal.tree;
    if (everEnded) arrivals.update();
    this.endsByState =
      !everEnded ||
      (arrivals.root.tally.max === 1 && arrivals.leaves().every(({ isPure }) => isPure));
    let name = 'ended';
    while (variables.some((variable) => variable.name === name)) name += '_';
    const flag = optimism || !this.endsByState ? [{ name, values: [false, true] }] : [];
    this.signature = new Signature([...variables, ...flag]);
    this.formulas = new FormulaBuilder(this.signature);
  }

  write(discount: number): Model {
    const { formulas, forest, signature, count } = this;
    const ends = [
      this.endsByState && forest.ending.tree.root.tally.max === 1
        ? this.truth(forest.terminal, { isAfterStep: true, unseen: () => formulas.number(0) })
        : formulas.number(0),
      signature.variables.length > count ? formulas.read(count) : formulas.number(0),
    ];
    const terminal = unlessConstant(formulas.binary('||', ends));
    const conditions = this.conditions();
    const actions = this.vocabulary.actions.map((name, action): ActionParts => ({
      name,
      when: unlessConstant(conditions[action], 1),
      ...this.consequences(action),
    }));
    // A terminal state would pay the model's own reward, and the step into it has done so already.
    const isCommon =
      !terminal && actions.every(({ reward }) => reward?.formula === actions[0].reward?.formula);
    return buildModel({
      signature,
      definitions: new Map(),
      dynamics: new Map(),
      actions: isCommon ? actions.map((action) => ({ ...action, reward: undefined })) : actions,
      reward: isCommon ? actions[0].reward : undefined,
      goals: [],
      terminal,
      discount,
    });
  }

  private consequences(action: number): Pick<ActionParts, 'effects' | 'reward'> {
    const { formulas, forest, optimism, count } = this;
    const effects = new Map<number, Clause>();
    forest.effects[action].forEach((effect, variable) => {
      const formula = this.effect(effect.update(), variable);
      if (formula !== formulas.read(variable)) effects.set(variable, { formula });
    });
    const mean = ({ isPure, mean }: Tally): Formula =>
      formulas.number(isPure ? mean : significant(mean, 2 * DIGITS));
    let reward = this.formula(forest.reward, { action, leaf: mean }) ?? formulas.number(0);
    let ending = this.endsByState
      ? formulas.number(0)
      : this.formula(forest.ending, { action, leaf: (tally) => this.chance(tally, count) })!;
    if (optimism) {
      const known = optimism.familiarity.formula(formulas, action);
      reward = formulas.if(known, reward, formulas.number(optimism.worth));
      ending = formulas.if(known, ending, formulas.number(1));
    }
    if (unlessConstant(ending)) effects.set(count, { formula: ending });
    return { effects, reward: unlessConstant(reward) };
  }

  /** A variable is taken to keep its value wherever no example says otherwise. */
  private effect(subject: Subject, variable: number): Formula {
    const stays = this.formulas.read(variable);
    const neverChanged = ({ layers }: Tally): boolean =>
      [...layers].every(
        ([value, layer]) =>
          value === UNCHANGED || layer[subject.tree.rowOf(variable, value)] === layer[TOTAL],
      );
    const leaf = (tally: Tally): Formula =>
      neverChanged(tally) ? stays : this.chance(tally, variable);
    return (
      this.formula(subject, {
        leaf,
        unseen: (column) => (column === variable ? stays : undefined),
      }) ?? stays
    );
  }

  private chance(tally: Tally, variable: number): Formula {
    const shares = tally.shares().map(([value, share]) => [value, significant(share, DIGITS)]);
    const likeliest = shares.reduce((best, entry) => (entry[1] > best[1] ? entry : best));
    likeliest[1] = significant(
      likeliest[1] + shares.reduce((rest, [, share]) => rest - share, 1),
      12,
    );
    return this.formulas.chance(
      shares.map(([value, share]) => ({
        value:
          value === UNCHANGED
            ? this.formulas.read(variable)
            : this.formulas.valueAt(variable, value),
        probability: this.formulas.number(share),
      })),
    );
  }

  /** By action: where it is allowed. Where nothing seems to be, the best known one is. */
  private conditions(): Formula[] {
    const { formulas, forest } = this;
    const learned = forest.allowed.map((subject, action) => {
      if (forest.taken.length === 0) return this.truth(subject, {}, 1);
      const isTold = subject.tree.root.tally.count > 0;
      const isTried = formulas.number(Number(forest.transitions[action] > 0));
      return isTold
        ? formulas.binary('&&', [isTried, this.truth(subject, {}, 1)])
        : this.evidenceFor(action);
    });
    if (learned.some((formula) => !unlessConstant(formula, 1))) return learned;
    const fallback = forest.transitions.indexOf(Math.max(...forest.transitions));
    const others = formulas.binary('||', learned.toSpliced(fallback, 1));
    return learned.with(
      fallback,
      formulas.binary('||', [learned[fallback], formulas.unary('!', others)]),
    );
  }

  /** Where the action was taken in states like this one, and with each of this one's values. */
  private evidenceFor(action: number): Formula {
    const { formulas } = this;
    const subject = this.forest.taken[action];
    const { tally } = subject.tree.root;
    const takings = tally.layers.get(1);
    if (!takings) return formulas.number(0);
    const byValue = this.vocabulary.variables.map(({ values }, variable) => {
      // A value that the log never shows is no reason to prefer one action to another.
      const isFine = (row: number): boolean => takings[row] > 0 || tally.countIn(row) === 0;
      const cases = values.map((_, value) =>
        formulas.number(Number(isFine(subject.tree.rowOf(variable, value)))),
      );
      return formulas.switch(variable, cases);
    });
    const byLeaf = this.formula(subject, { leaf: ({ max }) => formulas.number(max) })!;
    return formulas.binary('&&', [...new Set([byLeaf, ...byValue])]);
  }

  private truth(subject: Subject, reading: Omit<Reading, 'leaf'>, fallback = 0): Formula {
    const leaf = (tally: Tally): Formula => this.formulas.number(tally.max);
    return this.formula(subject, { ...reading, leaf }) ?? this.formulas.number(fallback);
  }

  private formula(
    subject: Subject,
    { leaf, unseen, action, isAfterStep }: Reading,
  ): Formula | undefined {
    const { count } = this;
    const done = new Map<Shape, Formula>();
    const write = (shape: Shape): Formula => {
      if (!done.has(shape)) done.set(shape, 'tally' in shape ? leaf(shape.tally) : test(shape));
      return done.get(shape)!;
    };
    const test = ({ attribute, children }: Exclude<Shape, { tally: Tally }>): Formula => {
      const column = subject.columns[attribute];
      const branch = (child?: Shape): Formula =>
        child ? write(child) : (unseen?.(column) ?? write(bestKnown(children)));
      if (column === this.forest.actionColumn) return branch(children[action!]);
      const slot =
        column < count || isAfterStep ? column % count : this.signature.outcomeSlot(column - count);
      return this.formulas.switch(slot, children.map(branch));
    };
    const shape = this.shapeOf(subject);
    return shape && write(shape);
  }

  private shapeOf(subject: Subject): Shape | undefined {
    if (!this.shapes.has(subject)) {
      subject.tree.update();
      this.shapes.set(subject, subject.tree.shape());
    }
    return this.shapes.get(subject);
  }
}

/** No clause for the constant that is the default. */
function unlessConstant(formula: Formula, usual = 0): Clause | undefined {
  return formula.kind === 'constant' && formula.value === usual ? undefined : { formula };
}

function bestKnown(shapes: readonly (Shape | undefined)[]): Shape {
  return shapes.reduce((best, shape) => ((shape?.count ?? 0) > (best?.count ?? 0) ? shape : best))!;
}
