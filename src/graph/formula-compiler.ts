import { entryAt, type Formula, type Lookup } from '../model/formula.js';
import { BINARY, type BinaryOperator, isTrue, UNARY } from '../model/operators.js';
import type { Signature } from '../model/signature.js';
import type { FunctionGraphs } from './function-graphs.js';

/** Long lists of these are combined by halves, which gives the same result with less work. */
const EXACTLY_ASSOCIATIVE = new Set<BinaryOperator>(['&&', '||', 'min', 'max']);

/** Turns formulas into graphs whose variables are the slots of a signature. */
export class FormulaCompiler<G> {
  private readonly values = new Map<Formula, G>();
  private readonly truths = new Map<Formula, G>();

  constructor(
    readonly graphs: FunctionGraphs<G>,
    readonly signature: Signature,
  ) {}

  value(formula: Formula): G {
    let graph = this.values.get(formula);
    if (graph === undefined) this.values.set(formula, (graph = this.compile(formula)));
    return graph;
  }

  /** 1 where the formula holds, and 0 elsewhere. */
  truth(formula: Formula): G {
    if (!this.truths.has(formula)) {
      const graph = this.graphs.map(this.value(formula), (value) => Number(isTrue(value)));
      this.truths.set(formula, graph);
    }
    return this.truths.get(formula)!;
  }

  /** In each state, the graph for the entry that a lookup selects there. */
  protected select(lookup: Lookup, graphOf: (entry: Formula) => G): G {
    return this.graphs.replaceLeaves(this.value(lookup.index), (code) =>
      graphOf(entryAt(lookup, code)),
    );
  }

  private compile(formula: Formula): G {
    const { graphs } = this;
    switch (formula.kind) {
      case 'constant':
        return graphs.constant(formula.value);
      case 'read': {
        const leaves = this.signature.codes[formula.slot].map((code) => graphs.constant(code));
        return graphs.branch(formula.slot, leaves);
      }
      case 'unary':
        return graphs.map(this.value(formula.operand), UNARY[formula.operator]);
      case 'binary':
        return this.fold(
          formula.operator,
          formula.operands.map((operand) => this.value(operand)),
        );
      case 'if': {
        const condition = this.truth(formula.condition);
        return graphs.mix(condition, this.value(formula.whenTrue), this.value(formula.whenFalse));
      }
      case 'switch':
        return graphs.branch(
          formula.slot,
          formula.cases.map((branch) => this.value(branch)),
        );
      case 'lookup':
        return this.select(formula, (entry) => this.value(entry));
      case 'chance':
      case 'distribution':
        throw new TypeError(`A ${formula.kind} formula has no single value.`);
    }
  }

  private fold(operator: BinaryOperator, operands: readonly G[]): G {
    const combine = (f: G, g: G): G => this.graphs.apply(BINARY[operator], f, g);
    if (operands.length < 4 || !EXACTLY_ASSOCIATIVE.has(operator)) return operands.reduce(combine);
    const middle = operands.length >> 1;
    return combine(
      this.fold(operator, operands.slice(0, middle)),
      this.fold(operator, operands.slice(middle)),
    );
  }
}
