import { scramble } from '../../support/hash.js';
import type { Problem } from '../../problem/problem.js';
import type { Meter } from '../../support/meter.js';
import type { CaseTable } from './case-table.js';
import { type DecisionTable, DecisionTabulator } from './decision-table.js';
import { DrawOperator, drawsOf, PROBABILITY_WORK, readyDraws } from './draw-operator.js';
import { Expressions } from './expression.js';
import type { Machine } from './range-program.js';
import { Registers } from './registers.js';
import { ENTRY_BYTES, type SparseMatrix } from './sparse-matrix.js';
import { type Remainder, type StepStructure, structureOf } from './step-structure.js';

/** Making an expression takes this many units of a meter's work. */
const EXPRESSION_WORK = 40;
/** Operators are tried on this many cases before one is built, and no more than this many of them. */
const SAMPLED_CASES = 192;
const MOST_CANDIDATES = 6;
/** What a state takes in the tables of a backup, and in the arrays around them. */
export const STATE_BYTES = 160;
const CHOICE_BYTES = 32;

/** In the units of a meter: an entry of an operator, each of its columns, a choice, a state. */
export const BACKUP_WORK = {
  entry: 1 / 48,
  column: 1 / 240,
  choice: 1 / 48,
  state: 1 / 6,
} as const;

/** A step as a decision and, for each remainder, the operators from its cases to the next state. */
export interface Sequence {
  readonly order: readonly number[];
  readonly columns: number;
  readonly decisions: DecisionTable;
  /** By action. */
  readonly remainders: readonly number[];
  readonly operators: readonly (readonly SparseMatrix[])[];
  /** At most how many times a term of an expectation is rounded. */
  readonly roundings: number;
}

/** What a sequence will take, as far as can be told. It mostly grows as more is built. */
export interface Forecast {
  /** The work of building that is still to come. */
  readonly setupWork: number;
  readonly backupWork: number;
  readonly bytes: number;
}

interface Trial {
  readonly operator: DrawOperator;
  /** Of building it. */
  readonly work: number;
  readonly entries: number;
  readonly nextCases: number;
}

/** Finds the sequence of operators for a problem, and builds it piece by piece. */
export class SequenceBuilder {
  private readonly make: Expressions;
  private readonly machine: Machine;
  private readonly structure: StepStructure;
  private readonly tabulator: DecisionTabulator;
  /** By remainder: the operators in the order that was chosen. */
  private readonly chosen: DrawOperator[][];
  private last?: Sequence;

  constructor(
    private readonly problem: Problem,
    private readonly meter: Meter,
  ) {
    this.make = new Expressions(() => meter.spend(EXPRESSION_WORK));
    this.machine = { signature: problem.signature, registers: new Registers() };
    this.structure = structureOf(problem, this.make);
    this.tabulator = new DecisionTabulator(this.machine, this.structure, this.make.constant(0));
    this.chosen = this.structure.remainders.map(() => []);
  }

  /** Yields a forecast before each piece of long work. */
  *build(step: number): Generator<Forecast, Sequence> {
    const { structure, tabulator, meter, last } = this;
    const { order, columns, remainders } = structure;
    const states = this.problem.signature.space.count;
    let backupWork = states * (BACKUP_WORK.state + BACKUP_WORK.choice * structure.actions.length);
    let bytes = STATE_BYTES * states + CHOICE_BYTES * tabulator.choiceCount;
    const entryWork = BACKUP_WORK.entry + BACKUP_WORK.column * columns;
    const bytesOf = (cases: number, entries: number): number =>
      3 * ENTRY_BYTES * entries + (8 * columns + 64) * cases;
    yield { setupWork: tabulator.work, backupWork, bytes };
    const decisions =
      last && !tabulator.readsStep ? last.decisions : tabulator.tabulate(step, meter);

    const operators: SparseMatrix[][] = [];
    let roundings = 0;
    for (const [index, whole] of remainders.entries()) {
      const matrices: SparseMatrix[] = (operators[index] = []);
      const chosen = this.chosen[index];
      let cases: CaseTable | undefined = decisions.cases[index];
      let own = 0;
      while (cases) {
        if (chosen.length === matrices.length) {
          const remainder = chosen.at(-1)?.rest ?? whole;
          const { operator, work, entries, nextCases } = this.bestTrial(remainder, cases, step);
          chosen.push(operator);
          // The draws still to come, here and in the other remainders, are taken to be like this one.
          const later =
            Math.max(0, drawsOf(remainder).length - 1) * (nextCases / Math.max(1, cases.count));
          const times = (1 + later) * (remainders.length - index);
          yield {
            setupWork: times * work,
            backupWork: backupWork + times * entries * entryWork,
            bytes: bytes + bytesOf(cases.count + nextCases, entries),
          };
        }
        const { matrix, next, mostOutcomes } = chosen[matrices.length].apply(cases, step, meter);
        matrices.push(matrix);
        backupWork += matrix.targets.length * entryWork;
        bytes += bytesOf(cases.count, matrix.targets.length);
        // A row of k outcomes rounds a term k times to normalise, and k to merge and add; and a product, a payoff.
        own += 2 * mostOutcomes + 3;
        cases = next;
      }
      roundings = Math.max(roundings, own);
    }
    if (!last) yield { setupWork: 0, backupWork, bytes };
    return (this.last = {
      order,
      columns,
      decisions,
      remainders: structure.actions.map(({ remainder }) => remainder),
      operators,
      roundings,
    });
  }

  /** Of the draws that could come next, the one that leaves the fewest cases, judged on a sample. */
  private bestTrial(remainder: Remainder, cases: CaseTable, step: number): Trial {
    const { make, meter } = this;
    const sample = sampleOf(cases);
    const scale = cases.count / Math.max(1, sample.count);
    const trials = readyDraws(make, remainder)
      .slice(0, MOST_CANDIDATES)
      .map((draw): Trial => {
        const operator = new DrawOperator(this.machine, make, remainder, draw);
        const { matrix, next, outcomes } = operator.apply(sample, step, meter);
        const entries = matrix.targets.length;
        const nextCases = next ? extrapolated(next.count, entries, scale) : 0;
        const known = operator.distributionCount;
        const unknown = known && extrapolated(known, sample.count, scale) - known;
        const work =
          scale * outcomes * operator.work +
          (unknown && (PROBABILITY_WORK * unknown * outcomes) / sample.count);
        return { operator, work, entries: scale * entries, nextCases };
      });
    return trials.reduce((best, trial) => (trial.nextCases < best.nextCases ? trial : best));
  }
}

function sampleOf(cases: CaseTable): Pick<CaseTable, 'count' | 'width' | 'values'> {
  const { count, width } = cases;
  if (count <= SAMPLED_CASES) return cases;
  const picks = new Set(
    Array.from({ length: SAMPLED_CASES }, (_, at) => (scramble(at + 1, count) >>> 1) % count),
  );
  const values = new Float64Array(picks.size * width);
  [...picks].forEach((pick, at) =>
    values.set(cases.values.subarray(pick * width, (pick + 1) * width), at * width),
  );
  return { count: picks.size, width, values };
}

/**
 * How many kinds `scale` times as many throws would hit. Of U equally likely kinds, n throws hit
 * U · (1 − e^(−n/U)), which is solved for U by bisection.
 */
function extrapolated(hit: number, throws: number, scale: number): number {
  if (scale <= 1) return hit;
  const expected = (kinds: number, n: number): number => -kinds * Math.expm1(-n / kinds);
  let [low, high] = [hit, 1e3 * scale * throws];
  while (high > 1.05 * low) {
    const middle = Math.sqrt(low * high);
    if (expected(middle, throws) < hit) low = middle;
    else high = middle;
  }
  return expected(low, scale * throws);
}
