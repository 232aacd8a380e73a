import { OptionError, QueryError } from '../support/errors.js';
import type { State, Value } from '../model/variable.js';
import { MISSING } from '../problem/experience.js';
import { Examples } from './induction/examples.js';
import { IncrementalTree, type Shape } from './induction/incremental-tree.js';
import { OrderedTree } from './induction/ordered-tree.js';
import type { SplitTest } from './induction/split-tests.js';
import { checkSettings, DEFAULT_SIGNIFICANCE } from './settings.js';

export interface InductionOptions {
  /** `g` (the default) or `chi-squared` for classes, and `least-squares` for real outcomes. */
  readonly test?: SplitTest;
  /** The chance that a node is split although no attribute matters; 0.05 by default. */
  readonly significance?: number;
}

export interface LearnedLeaf {
  readonly count: number;
  /** For classes. */
  readonly probabilities?: ReadonlyMap<Value, number>;
  /** For real outcomes. */
  readonly mean?: number;
}

export interface LearnedTest {
  readonly attribute: string;
  /** For the values that some example has here. */
  readonly branches: ReadonlyMap<Value, LearnedGraph>;
}

/** A function graph. Equal parts of a diagram are one object. */
export type LearnedGraph = LearnedTest | LearnedLeaf;

/** Numbers values in the order that they appear. */
class Dictionary {
  readonly values: Value[] = [];
  private readonly indices = new Map<Value, number>();

  indexOf(value: Value): number {
    if (!this.indices.has(value)) this.indices.set(value, this.values.push(value) - 1);
    return this.indices.get(value)!;
  }
}

/** Incremental tree induction: learns an outcome from named attributes, one example at a time. */
export class ITI {
  /** @internal */
  readonly tree: IncrementalTree;
  private readonly examples: Examples;
  private readonly dictionaries: readonly Dictionary[];
  private readonly classes?: Dictionary;
  private learned?: LearnedGraph;

  /** @param attributes Their values need not be known beforehand. */
  constructor(
    readonly attributes: readonly string[],
    options: InductionOptions = {},
  ) {
    checkSettings(options, ['test', 'significance']);
    if (!Array.isArray(attributes) || attributes.some((name) => typeof name !== 'string')) {
      throw new OptionError('The attributes must be a list of names.');
    }
    const { test = 'g', significance = DEFAULT_SIGNIFICANCE } = options;
    const examples = (this.examples = new Examples(attributes.length));
    this.dictionaries = attributes.map(() => new Dictionary());
    this.classes = test === 'least-squares' ? undefined : new Dictionary();
    this.tree = new (this instanceof IMDDI ? OrderedTree : IncrementalTree)({
      examples,
      columns: [...attributes.keys()],
      sizes: attributes.map(() => 0),
      outcomeOf: (id) => examples.number(id),
      test,
      significance,
    });
  }

  /** An attribute that the example lacks counts as missing. */
  add(example: Partial<State>, outcome: Value): void {
    const { dictionaries, classes } = this;
    const values = this.attributes.map((name) =>
      Object.hasOwn(example, name) ? example[name] : undefined,
    );
    const wrong = values.findIndex((value) => value !== undefined && !isValue(value));
    if (wrong >= 0)
      throw new QueryError(
        `${String(values[wrong])} cannot be a value of ${this.attributes[wrong]}.`,
      );
    if (!isValue(outcome) || (!classes && typeof outcome !== 'number')) {
      const expected = classes ? 'a label, a number or a boolean' : 'a finite number';
      throw new QueryError(`The outcome must be ${expected}, not ${String(outcome)}.`);
    }
    const sizes = dictionaries.map(({ values }) => values.length);
    const row = values.map((value, at) =>
      value === undefined ? MISSING : dictionaries[at].indexOf(value),
    );
    if (row.some((index, at) => index === sizes[at])) {
      this.tree.widen(dictionaries.map(({ values }) => values.length));
    }
    this.tree.add(this.examples.add(row, classes?.indexOf(outcome) ?? (outcome as number)));
    this.learned = undefined;
  }

  /** Brings the tests up to date with the examples. `graph` and `predict` do it when needed. */
  update(): void {
    this.tree.update();
  }

  /** Undefined without any example. */
  graph(): LearnedGraph | undefined {
    if (this.learned) return this.learned;
    this.update();
    const shape = this.tree.shape();
    return (this.learned = shape && this.named(shape, new Map()));
  }

  /** Undefined where no example has gone. */
  predict(example: State): LearnedLeaf | undefined {
    let node = this.graph();
    while (node && 'attribute' in node) node = node.branches.get(example[node.attribute]);
    return node;
  }

  private named(shape: Shape, done: Map<Shape, LearnedGraph>): LearnedGraph {
    if (done.has(shape)) return done.get(shape)!;
    const { classes } = this;
    if ('attribute' in shape) {
      const { values } = this.dictionaries[shape.attribute];
      const branches = new Map<Value, LearnedGraph>();
      shape.children.forEach(
        (child, index) => child && branches.set(values[index], this.named(child, done)),
      );
      done.set(shape, { attribute: this.attributes[shape.attribute], branches });
    } else if (classes) {
      const shares = shape.tally
        .shares()
        .map(([index, share]) => [classes.values[index], share] as const);
      done.set(shape, { count: shape.tally.count, probabilities: new Map(shares) });
    } else done.set(shape, { count: shape.tally.count, mean: shape.tally.mean });
    return done.get(shape)!;
  }
}

/** Like `ITI`, but with one order of the attributes and with alike leaves merged: a reduced diagram. */
export class IMDDI extends ITI {
  /** The attributes that are tested, from the top. */
  get order(): string[] {
    this.update();
    return (this.tree as OrderedTree).order.map((attribute) => this.attributes[attribute]);
  }
}

function isValue(value: unknown): value is Value {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}
