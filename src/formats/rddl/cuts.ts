import { COMPARISONS, type Range } from '../../model/interval.js';
import { BINARY, type BinaryOperator, UNARY, type UnaryOperator } from '../../model/operators.js';
import { CONSTANT, CURVED, LINEAR } from './degrees.js';
import { supportOf } from './support.js';
import { outcomesOf, type Term } from './terms.js';

/** Of one variate, with the two that have no end. A draw must be able to list them. */
export const MOST_CELLS = 1000;
const MOST_LINES = 100_000;
/** Cuts that differ by less, for their size, differ by rounding alone. */
const SLACK = 1e-14;

/** `slope · variate + offset` */
type Line = readonly [slope: number, offset: number];

const flat = (value: number): Line => [0, value];
const TRUTHS = [flat(0), flat(1)];
const isRounding = (operator: UnaryOperator): boolean =>
  operator === 'floor' || operator === 'ceil' || operator === 'round';
const isLogical = (operator: BinaryOperator): boolean => operator === '&&' || operator === '||';

/** The use of a variate is not finite, or cannot be shown to be. */
export class NotFinite extends Error {}

/** Finds the values of a real variate, within a range, at which terms may jump or bend. */
export class Cuts {
  private readonly found = new Set<number>();
  private readonly degrees = new Map<Term, number>();
  private readonly lines = new Map<Term, readonly Line[]>();

  constructor(
    private readonly variate: Term,
    private readonly window: Range,
    private readonly reads: (term: Term) => boolean,
  ) {}

  /** Those of the terms so far, in rising order. */
  get all(): number[] {
    const { min, max } = this.window;
    const areApart = (a: number, b: number): boolean =>
      b - a > SLACK * Math.max(Math.abs(a), Math.abs(b), Math.min(1, max - min));
    const sorted = [...this.found].sort((a, b) => a - b);
    return sorted.filter((cut, at) => areApart(sorted[at - 1] ?? min, cut) && areApart(cut, max));
  }

  /** Adds the term's cuts, and gives its degree between them. */
  degreeOf(term: Term): number {
    if (!this.reads(term)) return CONSTANT;
    if (term === this.variate) return LINEAR;
    if (!this.degrees.has(term)) this.degrees.set(term, this.degreeAfterCutting(term));
    return this.degrees.get(term)!;
  }

  private degreeAfterCutting(term: Term): number {
    const degrees = term.parts.map((part) => this.degreeOf(part));
    const highest = degrees.reduce((a, b) => Math.max(a, b));
    if (highest === CONSTANT) return CONSTANT;
    const cutAtZero = (count: number): void =>
      term.parts.slice(0, count).forEach((part, at) => {
        if (degrees[at] !== CONSTANT) this.cutAtCrossings(this.linesOf(part), [flat(0)]);
      });
    if (term.kind === 'if') {
      cutAtZero(1);
      return Math.max(degrees[1], degrees[2]);
    }
    if (term.kind === 'unary') {
      const { operator } = term;
      if (operator === 'negate') return highest;
      if (operator === 'abs' || operator === '!') cutAtZero(1);
      else if (isRounding(operator)) {
        const shift = operator === 'round' ? 0.5 : 0;
        for (const line of this.linesOf(term.parts[0]))
          this.cutAtCrossings(
            [line],
            this.wholesNear(line).map(([, whole]) => flat(whole + shift)),
          );
      } else return CURVED;
      return operator === 'abs' ? highest : CONSTANT;
    }
    if (term.kind !== 'binary') return CURVED;
    const { operator } = term;
    if (operator === '+') return highest;
    if (operator === '*')
      return Math.min(
        CURVED,
        degrees.reduce((a, b) => a + b),
      );
    if (operator === '/') return degrees[1] === CONSTANT ? highest : CURVED;
    if (operator === '%' || operator === 'pow') return CURVED;
    if (isLogical(operator)) cutAtZero(degrees.length);
    else {
      const lines = term.parts.flatMap((part) => this.linesOf(part));
      const [left, right] = term.parts.map((part) => this.linesOf(part));
      if (term.parts.length === 2) this.cutAtCrossings(left, right);
      else this.cutAtCrossings(lines, lines);
    }
    return operator === 'min' || operator === 'max' ? highest : CONSTANT;
  }

  private cutAtCrossings(left: readonly Line[], right: readonly Line[]): void {
    const { found, window } = this;
    if (left.length * right.length > MOST_LINES) throw new NotFinite();
    for (const [a, b] of left) {
      for (const [c, d] of right) {
        const crossing = (d - b) / (a - c);
        if (crossing > window.min && crossing < window.max) found.add(crossing);
      }
    }
  }

  /** Each line that the term follows somewhere, in some state, and perhaps some more. */
  private linesOf(term: Term): readonly Line[] {
    if (!this.lines.has(term)) this.lines.set(term, distinct(this.findLines(term)));
    return this.lines.get(term)!;
  }

  private findLines(term: Term): readonly Line[] {
    if (term === this.variate) return [[1, 0]];
    if (!this.reads(term)) {
      const values = supportOf(term) as number[] | undefined;
      if (!values) throw new NotFinite();
      return values.map(flat);
    }
    const linesOf = (part: Term): readonly Line[] => this.linesOf(part);
    if (term.kind === 'if') return term.parts.slice(1).flatMap(linesOf);
    if (term.kind === 'unary') {
      if (term.operator === '!') return TRUTHS;
      return linesOf(term.parts[0]).flatMap((line) => this.unary(term.operator, line));
    }
    if (term.kind !== 'binary') return outcomesOf(term).flatMap(([value]) => linesOf(value));
    if (COMPARISONS.has(term.operator) || isLogical(term.operator)) return TRUTHS;
    return term.parts.map(linesOf).reduce((left, right) => {
      if (left.length * right.length > MOST_LINES) throw new NotFinite();
      return distinct(left.flatMap((a) => right.flatMap((b) => binary(term.operator, a, b))));
    });
  }

  private unary(operator: UnaryOperator, line: Line): readonly Line[] {
    const [slope, offset] = line;
    if (slope === 0) return [flat(UNARY[operator](offset))];
    if (operator === 'negate') return [[-slope, -offset]];
    if (operator === 'abs') return [line, [-slope, -offset]];
    if (isRounding(operator)) return this.wholesNear(line);
    throw new NotFinite();
  }

  /** The whole numbers that a line can be rounded to, within the window. */
  private wholesNear([slope, offset]: Line): Line[] {
    const ends = [this.window.min, this.window.max].map((x) => slope * x + offset);
    const [first, last] = [Math.floor(Math.min(...ends)), Math.ceil(Math.max(...ends))];
    if (!(last - first <= 2 * MOST_CELLS)) throw new NotFinite();
    return Array.from({ length: last - first + 1 }, (_, step) => flat(first + step));
  }
}

function binary(operator: BinaryOperator, left: Line, right: Line): readonly Line[] {
  const [[a, b], [c, d]] = [left, right];
  if (a === 0 && c === 0) return [flat(BINARY[operator](b, d))];
  if (operator === '+') return [[a + c, b + d]];
  if (operator === 'min' || operator === 'max') return [left, right];
  if (operator === '*' && (a === 0 || c === 0)) return [[a * d + b * c, b * d]];
  if (operator === '/' && c === 0) return [[a / d, b / d]];
  throw new NotFinite();
}

function distinct(lines: readonly Line[]): readonly Line[] {
  return [...new Map(lines.map((line) => [line.join(), line])).values()];
}
