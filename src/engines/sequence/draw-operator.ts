import type { Signature } from '../../model/signature.js';
import { argumentFault, discretise } from '../../probability/families.js';
import type { Meter } from '../../support/meter.js';
import { CASE_WORK, CaseTable } from './case-table.js';
import { cutKnown } from './cut.js';
import { constantIn, type Expression, type Expressions, isChance, partsIn } from './expression.js';
import { LANE_WORK, RangeProgram } from './range-program.js';
import { type SparseMatrix, SparseMatrixWriter } from './sparse-matrix.js';
import type { Remainder } from './step-structure.js';

/** The special functions behind one probability take this many units of a meter's work. */
const PROBABILITY_WORK = 12;
/** Besides the formulas: listing an outcome, and merging it into its row. */
const OUTCOME_WORK = 6 * LANE_WORK;
const MOST_KEPT_DISTRIBUTIONS = 2 ** 14;

/** The outcomes of a draw that can happen. */
interface Outcomes {
  readonly codes: Float64Array;
  readonly chances: Float64Array;
}

export interface Summed {
  readonly matrix: SparseMatrix;
  /** What its targets number. Absent after the last draw, where they are rows of the table of states. */
  readonly next?: CaseTable;
  /** Before equal ones were merged. */
  readonly outcomes: number;
  readonly mostOutcomes: number;
}

/** The draws of a remainder that wait for no other. One without chance gets a pick of one outcome. */
export function readyDraws(make: Expressions, remainder: Remainder): Expression[] {
  const draws = drawsOf(remainder);
  if (draws.length === 0) return [make.make({ kind: 'pick', slot: 0 }, [make.constant(1)])];
  return draws.filter(({ operands }) => operands.every(({ isRandom }) => !isRandom));
}

export function drawsOf({ row, payoffs }: Remainder): Expression[] {
  return partsIn([row, ...payoffs]).filter(({ operation }) => isChance(operation));
}

/**
 * Sums one draw out of a remainder: a sparse matrix from its cases to those of what is left then.
 * Outcomes that leave the same case share an entry, and cases share all the work after them.
 */
export class DrawOperator {
  /** Absent if this is the last draw. */
  readonly rest?: Remainder;
  private readonly argumentProgram: RangeProgram;
  /** Gives the payoff, and then the next case or the next row. */
  private readonly program: RangeProgram;
  private readonly nextColumns: readonly Float64Array[];
  /** By case of the draw's arguments. */
  private arguments: CaseTable;
  private distributions: Outcomes[] = [];
  private readonly picked: Outcomes;
  /** By lane: the case that it comes from, its outcome and its chance. */
  private readonly laneCases: Int32Array;
  private readonly laneCodes: Float64Array;
  private readonly laneChances: Float64Array;
  private readonly laneTargets: Int32Array;

  constructor(
    private readonly signature: Signature,
    make: Expressions,
    remainder: Remainder,
    private readonly draw: Expression,
  ) {
    const waiting = new Set<Expression>();
    for (const part of partsIn([remainder.row, ...remainder.payoffs])) {
      if (
        part !== draw &&
        (isChance(part.operation) || part.operands.some((operand) => waiting.has(operand)))
      )
        waiting.add(part);
    }
    const isKnown = (part: Expression): boolean => !waiting.has(part);
    const live: Expression[] = [];
    if (waiting.size === 0) live.push(remainder.row);
    else {
      const unpaid = remainder.payoffs.filter((payoff) => !isKnown(payoff));
      const [row, ...payoffs] = cutKnown(make, [remainder.row, ...unpaid], isKnown, (known) => {
        if (constantIn(known) !== undefined) return known;
        if (!live.includes(known)) live.push(known);
        return make.make({ kind: 'input', column: live.indexOf(known) });
      });
      this.rest = { inputCount: live.length, row, payoffs };
    }
    this.argumentProgram = new RangeProgram(signature, draw.operands);
    this.program = new RangeProgram(signature, [
      make.sum(remainder.payoffs.filter(isKnown)),
      ...live,
    ]);
    this.nextColumns = this.program.results.slice(1);
    this.arguments = new CaseTable(draw.operands.length);
    this.picked = {
      codes: new Float64Array(draw.operands.length),
      chances: new Float64Array(draw.operands.length),
    };
    const { lanes } = this.program;
    [this.laneCases, this.laneTargets] = [new Int32Array(lanes), new Int32Array(lanes)];
    [this.laneCodes, this.laneChances] = [new Float64Array(lanes), new Float64Array(lanes)];
  }

  /** Of one outcome of one case, in the units of a meter. */
  get work(): number {
    return this.program.work + OUTCOME_WORK + (this.rest ? CASE_WORK : 0);
  }

  /** @param cases A row is made for each. */
  apply(cases: Pick<CaseTable, 'count' | 'width' | 'values'>, step: number, meter: Meter): Summed {
    const { argumentProgram, program, laneCases, laneCodes, laneChances } = this;
    const writer = new SparseMatrixWriter(cases.count, meter);
    const next = this.rest && new CaseTable(this.rest.inputCount);
    const flush = (lanes: number): void => {
      this.evaluate(cases, lanes, step, next);
      writer.add(lanes, laneCases, this.laneTargets, laneChances, program.results[0]);
      meter.spend(lanes * this.work);
    };
    let [lane, outcomes, mostOutcomes] = [0, 0, 0];
    for (let first = 0; first < cases.count; first += argumentProgram.lanes) {
      const count = Math.min(argumentProgram.lanes, cases.count - first);
      for (const { part, register } of argumentProgram.leaves) {
        const { values, width } = cases;
        const column = part.operation.kind === 'input' ? part.operation.column : 0;
        for (let at = 0; at < count; at++) register[at] = values[(first + at) * width + column];
      }
      argumentProgram.run(count, step);
      meter.spend(count * argumentProgram.work);
      for (let at = 0; at < count; at++) {
        const { codes, chances } =
          this.draw.operation.kind === 'pick' ? this.pick(at) : this.distribution(at, meter);
        mostOutcomes = Math.max(mostOutcomes, codes.length);
        for (let outcome = 0; outcome < codes.length; outcome++) {
          if (chances[outcome] === 0) continue;
          laneCases[lane] = first + at;
          laneCodes[lane] = codes[outcome];
          laneChances[lane] = chances[outcome];
          outcomes++;
          if (++lane < program.lanes) continue;
          flush(lane);
          lane = 0;
        }
      }
    }
    flush(lane);
    return { matrix: writer.finish(), next, outcomes, mostOutcomes };
  }

  private evaluate(
    { values, width }: Pick<CaseTable, 'width' | 'values'>,
    lanes: number,
    step: number,
    next?: CaseTable,
  ): void {
    const { program, laneCases, laneTargets, nextColumns } = this;
    for (const { part, register } of program.leaves) {
      if (part.operation.kind !== 'input') register.set(this.laneCodes);
      else gather(register, lanes, values, laneCases, width, part.operation.column);
    }
    program.run(lanes, step);
    if (!next) laneTargets.set(nextColumns[0]);
    else for (let lane = 0; lane < lanes; lane++) laneTargets[lane] = next.add(nextColumns, lane);
  }

  /** Chances may be invalid where they cannot happen; any outcome will do there. */
  private pick(lane: number): Outcomes {
    const { results } = this.argumentProgram;
    const { codes, chances } = this.picked;
    let total = 0;
    for (let at = 0; at < results.length; at++) {
      const weight = results[at][lane];
      total += chances[at] = weight > 0 && weight < Infinity ? weight : 0;
      codes[at] = at;
    }
    if (total === 0) total = chances[0] = 1;
    for (let at = 0; at < results.length; at++) chances[at] /= total;
    return this.picked;
  }

  private distribution(lane: number, meter: Meter): Outcomes {
    const { results } = this.argumentProgram;
    const { operation } = this.draw;
    if (operation.kind !== 'draw') throw new TypeError('Only a draw has a family.');
    if (this.distributions.length > MOST_KEPT_DISTRIBUTIONS)
      [this.arguments, this.distributions] = [new CaseTable(results.length), []];
    const known = this.arguments.add(results, lane);
    if (known < this.distributions.length) return this.distributions[known];
    const args = results.map((register) => register[lane]);
    const codes = this.signature.codes[operation.slot];
    const isValid = argumentFault(operation.family, args, codes) === undefined;
    const weights = isValid
      ? discretise(operation.family, args, codes).probabilities
      : Float64Array.of(1);
    const total = weights.reduce((sum, weight) => sum + weight);
    const outcomes = {
      codes: weights.map((_, at) => codes[at]).filter((_, at) => weights[at] > 0),
      chances: weights.filter((weight) => weight > 0).map((weight) => weight / total),
    };
    this.distributions.push(outcomes);
    meter.spend(PROBABILITY_WORK * outcomes.codes.length);
    return outcomes;
  }
}

function gather(
  register: Float64Array,
  lanes: number,
  values: Float64Array,
  cases: Int32Array,
  width: number,
  column: number,
): void {
  for (let lane = 0; lane < lanes; lane++) register[lane] = values[cases[lane] * width + column];
}
