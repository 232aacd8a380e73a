import { argumentFault, discretise } from '../../probability/families.js';
import type { Meter } from '../../support/meter.js';
import { CASE_WORK, CaseTable } from './case-table.js';
import { cutKnown } from './cut.js';
import { constantIn, type Expression, type Expressions, isChance, partsIn } from './expression.js';
import { LANE_WORK, type Machine, RangeProgram } from './range-program.js';
import { type SparseMatrix, SparseMatrixWriter } from './sparse-matrix.js';
import type { Remainder } from './step-structure.js';

/** The special functions behind one probability take this many units of a meter's work. */
export const PROBABILITY_WORK = 12;
/** Besides the formulas: listing an outcome, and merging it into its row. */
const OUTCOME_WORK = 6 * LANE_WORK;
const MOST_KEPT_DISTRIBUTIONS = 2 ** 14;
/** So many numbers are quicker written by one call than one by one. */
const LONG_RUN = 32;

/** The outcomes of a draw that can happen. */
interface Outcomes {
  readonly codes: Float64Array;
  readonly chances: Float64Array;
}

/** One run of an operator over its cases. */
interface Pass {
  readonly cases: Pick<CaseTable, 'count' | 'width' | 'values'>;
  readonly step: number;
  readonly meter: Meter;
  readonly writer: SparseMatrixWriter;
  readonly next?: CaseTable;
  /** How many hold an outcome that is still to be worked out. */
  lanes: number;
  outcomes: number;
  mostOutcomes: number;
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

  /** By lane: the case that it comes from, its outcome and its chance. */
  private readonly laneCases: Int32Array;
  private readonly laneCodes: Float64Array;
  private readonly laneChances: Float64Array;
  private readonly laneTargets: Float64Array;

  constructor(
    private readonly machine: Machine,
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
    this.argumentProgram = new RangeProgram(machine, draw.operands);
    this.program = new RangeProgram(machine, [
      make.sum(remainder.payoffs.filter(isKnown)),
      ...live,
    ]);
    this.nextColumns = this.program.results.slice(1);
    this.arguments = new CaseTable(draw.operands.length);
    const { lanes } = this.program;
    [this.laneCases, this.laneTargets] = [new Int32Array(lanes), new Float64Array(lanes)];
    [this.laneCodes, this.laneChances] = [new Float64Array(lanes), new Float64Array(lanes)];
  }

  /** Of one outcome of one case, in the units of a meter. */
  get work(): number {
    return this.program.work + OUTCOME_WORK + (this.rest ? CASE_WORK : 0);
  }

  /** How many it has worked out and kept. */
  get distributionCount(): number {
    return this.distributions.length;
  }

  /** @param cases A row is made for each. */
  apply(cases: Pick<CaseTable, 'count' | 'width' | 'values'>, step: number, meter: Meter): Summed {
    const { argumentProgram } = this;
    const pass: Pass = {
      cases,
      step,
      meter,
      writer: new SparseMatrixWriter(cases.count, meter),
      next: this.rest && new CaseTable(this.rest.inputCount),
      lanes: 0,
      outcomes: 0,
      mostOutcomes: 0,
    };
    for (let first = 0; first < cases.count; first += argumentProgram.lanes) {
      const count = Math.min(argumentProgram.lanes, cases.count - first);
      for (const { part, register } of argumentProgram.leaves) {
        if (part.operation.kind === 'input')
          copyColumn(
            register,
            count,
            cases.values,
            first * cases.width + part.operation.column,
            cases.width,
          );
      }
      argumentProgram.run(count, step);
      meter.spend(count * argumentProgram.work);
      if (this.draw.operation.kind === 'pick') this.listPicks(pass, first, count);
      else
        for (let at = 0; at < count; at++)
          this.listOutcomes(pass, first + at, this.distribution(at, meter));
    }
    this.flush(pass);
    const { writer, next, outcomes, mostOutcomes } = pass;
    return { matrix: writer.finish(), next, outcomes, mostOutcomes };
  }

  private listOutcomes(pass: Pass, from: number, { codes, chances }: Outcomes): void {
    const { laneCases, laneCodes, laneChances } = this;
    if (codes.length > pass.mostOutcomes) pass.mostOutcomes = codes.length;
    for (let outcome = 0; outcome < codes.length;) {
      let lane = pass.lanes;
      const end = (pass.lanes = Math.min(laneCases.length, lane + codes.length - outcome));
      if (codes.length >= LONG_RUN && end - lane === codes.length) {
        laneCases.fill(from, lane, end);
        laneCodes.set(codes, lane);
        laneChances.set(chances, lane);
        outcome = codes.length;
      } else {
        for (; lane < end; lane++, outcome++) {
          laneCases[lane] = from;
          laneCodes[lane] = codes[outcome];
          laneChances[lane] = chances[outcome];
        }
      }
      if (end === laneCases.length) this.flush(pass);
    }
  }

  /** Works out the outcomes that are in the lanes, and adds them to their rows. */
  private flush(pass: Pass): void {
    const { program, laneCases, laneTargets, nextColumns } = this;
    const { cases, lanes, next } = pass;
    for (const { part, register } of program.leaves) {
      if (part.operation.kind !== 'input') register.set(this.laneCodes);
      else gather(register, lanes, laneCases, cases, part.operation.column, pass.mostOutcomes);
    }
    program.run(lanes, pass.step);
    next?.addAll(nextColumns, lanes, laneTargets);
    pass.writer.add(
      lanes,
      laneCases,
      next ? laneTargets : nextColumns[0],
      this.laneChances,
      program.results[0],
    );
    pass.meter.spend(lanes * this.work);
    pass.outcomes += lanes;
    pass.lanes = 0;
  }

  /** Chances may be invalid where they cannot happen; any outcome will do there. */
  private listPicks(pass: Pass, first: number, count: number): void {
    const { laneCases, laneCodes, laneChances } = this;
    const { results } = this.argumentProgram;
    pass.mostOutcomes = results.length;
    for (let at = 0; at < count; at++) {
      let total = 0;
      for (let pick = 0; pick < results.length; pick++) total += validWeight(results[pick][at]);
      for (let pick = 0; pick < results.length; pick++) {
        const chance = total > 0 ? validWeight(results[pick][at]) / total : Number(pick === 0);
        if (chance === 0) continue;
        const lane = pass.lanes++;
        laneCases[lane] = first + at;
        laneCodes[lane] = pick;
        laneChances[lane] = chance;
        if (pass.lanes === laneCases.length) this.flush(pass);
      }
    }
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
    const codes = this.machine.signature.codes[operation.slot];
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

/** @param longestRun The most lanes that come from one case. */
function gather(
  register: Float64Array,
  lanes: number,
  laneCases: Int32Array,
  { values, width }: Pass['cases'],
  column: number,
  longestRun: number,
): void {
  if (longestRun < LONG_RUN) {
    for (let lane = 0; lane < lanes; lane++)
      register[lane] = values[laneCases[lane] * width + column];
    return;
  }
  for (let lane = 0; lane < lanes;) {
    const from = laneCases[lane];
    let end = Math.min(lanes, lane + longestRun);
    while (laneCases[end - 1] !== from) end--;
    register.fill(values[from * width + column], lane, end);
    lane = end;
  }
}

function copyColumn(
  register: Float64Array,
  count: number,
  values: Float64Array,
  first: number,
  width: number,
): void {
  for (let at = 0; at < count; at++) register[at] = values[first + at * width];
}

function validWeight(weight: number): number {
  return weight > 0 && weight < Infinity ? weight : 0;
}
