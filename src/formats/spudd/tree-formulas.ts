import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import { substitution } from '../../model/substitution.js';
import { ModelError } from '../../support/errors.js';
import { checkLimit } from '../checks.js';
import type { Tree } from './tree-parser.js';
import type { Declarations } from './variables.js';

/** Where a tree stands: in a section, or in the transition of the variable with this number. */
type TreeUse = 'reward' | 'cost' | 'init' | 'discount' | number;

/** With this many values for each branch, a test compares them instead of listing all values. */
const SPARSE = 256;
/** Each comparison is a level of nesting, so only a test just above the leaves makes them. */
const MOST_COMPARED = 16;

/** Gives a tree its value, as a function of present and next values. */
export class TreeFormulas {
  private readonly known = new Map<TreeUse, Map<Tree, Formula>>();

  constructor(
    readonly builder: FormulaBuilder,
    private readonly declarations: Declarations,
  ) {}

  of(tree: Tree, use: TreeUse): Formula {
    if (tree.kind === 'leaf' && tree.numbers.length === 1) {
      return this.builder.number(tree.numbers[0]);
    }
    if (!this.known.has(use)) this.known.set(use, new Map());
    const known = this.known.get(use)!;
    let formula = known.get(tree);
    if (!formula) known.set(tree, (formula = this.translate(tree, use)));
    checkLimit('nesting', formula.depth, tree.origin);
    return formula;
  }

  /** The numbers of a leaf by value index, where the file has them in its own order. */
  vector({ numbers, origin }: Tree & { kind: 'leaf' }, use: TreeUse): Formula[] {
    if (typeof use !== 'number') {
      throw new ModelError(`A leaf in "${use}" is one number, not ${numbers.length}.`, origin);
    }
    const { name, values } = this.builder.signature.variables[use];
    if (numbers.length !== values.length) {
      throw new ModelError(
        `This leaf has ${numbers.length} numbers, but ${name} has ${values.length} values. ` +
          'Expected one probability for each.',
        origin,
      );
    }
    const weights = new Array<Formula>(values.length);
    let position = 0;
    for (const index of this.declarations.indices[use].values()) {
      weights[index] = this.builder.number(numbers[position++]);
    }
    return weights;
  }

  /** The choice among the branches of a test, each with the meaning that `formulaOf` gives it. */
  choice(
    { slot, branches, origin, depth }: Tree & { kind: 'test' },
    formulaOf: (branch: Tree) => Formula,
  ): Formula {
    const { builder } = this;
    const size = builder.signature.sizes[slot];
    const given = [...branches].map(([index, branch]) => [index, formulaOf(branch)] as const);
    const missing =
      given.length < size
        ? formulaOf({ kind: 'leaf', numbers: [0], origin, depth: 1 })
        : given[0][1];
    if (depth <= 3 && given.length <= Math.min(size / SPARSE, MOST_COMPARED)) {
      return given.reduce((others, [index, formula]) => {
        const matches = builder.binary('==', [builder.read(slot), builder.valueAt(slot, index)]);
        return builder.if(matches, formula, others);
      }, missing);
    }
    const cases = new Array<Formula>(size).fill(missing);
    for (const [index, formula] of given) cases[index] = formula;
    return builder.switch(slot, cases);
  }

  /** The formula at each value of a slot. */
  cofactors(formula: Formula, slot: number): Formula[] {
    return this.builder.signature.codes[slot].map((_, index) =>
      substitution(this.builder, new Map([[slot, index]]))(formula),
    );
  }

  private translate(tree: Tree, use: TreeUse): Formula {
    const { builder } = this;
    const { signature } = builder;
    switch (tree.kind) {
      case 'leaf': {
        const weights = this.vector(tree, use);
        return builder.switch(signature.outcomeSlot(Number(use)), weights);
      }
      case 'test':
        this.checked(tree.slot, tree, use);
        return this.choice(tree, (branch) => this.of(branch, use));
      case '+':
      case '*':
        return builder.binary(
          tree.kind,
          tree.parts.map((part) => this.of(part, use)),
        );
      case '#': {
        const formula = this.of(tree.tree, use);
        const total = builder.binary(
          '+',
          this.cofactors(formula, this.checked(tree.slot, tree, use)),
        );
        return builder.if(total, builder.binary('/', [formula, total]), builder.number(0));
      }
      case 'keeps': {
        const next = this.checked(signature.outcomeSlot(tree.variable), tree, use);
        return builder.binary('==', [builder.read(tree.variable), builder.read(next)]);
      }
      case 'takes': {
        const { variable, index } = tree;
        const slot = use === 'init' ? variable : signature.outcomeSlot(variable);
        const value = builder.valueAt(this.checked(slot, tree, use), index);
        return builder.binary('==', [builder.read(slot), value]);
      }
    }
  }

  private checked(slot: number, { origin }: Tree, use: TreeUse): number {
    const { signature } = this.builder;
    if ((use !== 'reward' && use !== 'init') || signature.targetOf(slot) < 0) return slot;
    throw new ModelError(
      `"${use}" reads the next value ${signature.variableAt(slot).name}', but it can depend only ` +
        "on the state. Next values belong in transitions and in an action's cost.",
      origin,
    );
  }
}
