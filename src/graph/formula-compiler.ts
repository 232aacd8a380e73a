import type { Chance, Formula } from '../model/formula.js';
import { BINARY, type BinaryOperator, isTrue, UNARY } from '../model/operators.js';
import type { Signature } from '../model/signature.js';
import type { FunctionGraphs } from './function-graphs.js';

/** Long lists of these are combined by halves, which gives the same result with less work. */
const EXACTLY_ASSOCIATIVE = new Set<BinaryOperator>(['&&', '||', 'min', 'max']);

const positivePart = (weight: number): number => (weight > 0 ? weight : 0);
const share = (weight: number, total: number): number =>
  total > 0 && total < Infinity ? weight / total : 0;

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

  /** Follows an effect's `if` and `switch`, with the graph of `atEnd` for each value or chance. */
  overEndings(effect: Formula, atEnd: (ending: Formula) => G): G {
    const done = new Map<Formula, G>();
    const visit = (part: Formula): G => {
      let graph = done.get(part);
      if (graph !== undefined) return graph;
      if (part.kind === 'switch') graph = this.graphs.branch(part.slot, part.cases.map(visit));
      else if (part.kind !== 'if') graph = atEnd(part);
      else {
        const condition = this.truth(part.condition);
        graph = this.graphs.mix(condition, visit(part.whenTrue), visit(part.whenFalse));
      }
      done.set(part, graph);
      return graph;
    };
    return visit(effect);
  }

  /**
   * The probability that an effect puts a value index from `from` up to `to` into a slot. Where the
   * effect is not valid, which a model allows only where it cannot happen, it is still within [0, 1].
   */
  probability(effect: Formula, slot: number, from: number, to: number = from + 1): G {
    const { graphs } = this;
    const isInside = (code: number): number => {
      const index = this.signature.indexOfCode(slot, code);
      return index >= from && index < to ? 1 : 0;
    };
    return this.overEndings(effect, (ending) => {
      if (ending.kind === 'chance') return this.chanceOf(ending, isInside);
      if (ending.kind === 'constant') return graphs.constant(isInside(ending.value));
      return graphs.map(this.value(ending), isInside);
    });
  }

  private chanceOf({ outcomes }: Chance, isInside: (code: number) => number): G {
    const { graphs } = this;
    const zero = graphs.constant(0);
    let inside = zero;
    let total = zero;
    for (const { value, probability } of outcomes) {
      const weight = graphs.map(this.value(probability), positivePart);
      inside = graphs.add(
        inside,
        graphs.mix(graphs.map(this.value(value), isInside), weight, zero),
      );
      total = graphs.add(total, weight);
    }
    return graphs.apply(share, inside, total);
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
      case 'chance':
        throw new TypeError('A chance formula has no single value.');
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
