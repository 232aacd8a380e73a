import type { Formula } from '../../model/formula.js';
import { partsOf, slotsOf } from '../../model/formula.js';
import type { Literal } from '../../policy/fitted/literals.js';
import type { LocalModel } from '../../policy/fitted/local-model.js';
import type { Meter } from '../../support/meter.js';
import type { Column } from './column.js';
import type { Conjunction, Regression } from './regression.js';

/** A feature is screened on at most this many of its states. */
const SCREENED_STATES = 700;
/** Extensions that are kept from each feature. */
const EXTENSIONS = 2;
/** A feature must remove this many times the mean square of what is left, or to stay, this many. */
const WORTH_ADDING = 12;
const WORTH_KEEPING = 2;
/** One that the others make but for this much, in states, adds nothing. */
const LEAST_NOVELTY = 0.5;
const MOST_FACTORS = 8;

/** Some targets, and how much of them the features so far explain. */
class Probe {
  readonly coordinates: number[];
  private left: number;
  private readonly floor: number;

  constructor(
    private readonly regression: Regression,
    readonly targets: Float64Array,
  ) {
    this.coordinates = regression.coordinatesOf(targets);
    const total = targets.reduce((sum, target) => sum + target * target, 0);
    this.floor = 1e-7 * (total - this.coordinates[0] ** 2) + 1e-13 * total + Number.MIN_VALUE;
    this.left = this.coordinates.reduce((rest, coordinate) => rest - coordinate ** 2, total);
  }

  /** The mean square of the residual. */
  get noise(): number {
    return Math.max(this.left, this.floor) / this.regression.states.length;
  }

  take(coordinate: number): void {
    this.coordinates.push(coordinate);
    this.left -= coordinate ** 2;
  }
}

/**
 * Forward selection: extends features by one factor where that best explains the residual of some
 * targets (Geramifard and others, ICML 2011). Returns how many were added.
 */
export function growFeatures(
  regression: Regression,
  targets: readonly Float64Array[],
  most: number,
  meter: Meter,
): number {
  const probes = targets.map((own) => new Probe(regression, own));
  const screen = new Screen(regression, meter);
  const candidates = probes.flatMap((probe) => {
    const fitted = regression.predict(regression.fit(probe.targets));
    return screen.extensions(
      probe.targets.map((target, state) => (target - fitted[state]) / Math.sqrt(probe.noise)),
    );
  });
  candidates.sort((a, b) => b.score - a.score);
  let added = 0;
  for (const { factors, score } of candidates.slice(0, 4 * most)) {
    if (added === most) break;
    if (regression.has(factors)) continue;
    const trial = regression.trial(factors);
    if (trial.novelty < LEAST_NOVELTY) continue;
    const coordinates = probes.map((probe) =>
      regression.coordinateOf(trial, probe.targets, probe.coordinates),
    );
    const gain = Math.max(
      ...coordinates.map((coordinate, at) => coordinate ** 2 / probes[at].noise),
    );
    // One that has lost most of its promise repeats another that was just added.
    if (gain < Math.max(WORTH_ADDING, score / 4)) continue;
    regression.add(trial);
    probes.forEach((probe, at) => probe.take(coordinates[at]));
    added++;
  }
  return added;
}

/** The features that still explain something, beyond those before them, in their order. */
export function usefulFeatures(
  regression: Regression,
  targets: readonly Float64Array[],
): Conjunction[] {
  const probes = targets.map((own) => new Probe(regression, own));
  const isUseful = (feature: number): boolean =>
    probes.some(({ coordinates, noise }) => coordinates[feature] ** 2 > WORTH_KEEPING * noise);
  return regression.features
    .filter(({ factors }, feature) => factors.length > 1 && isUseful(feature))
    .map(({ factors }) => factors);
}

/** Adds those of some features that the sample can tell from the others. */
export function addFeatures(regression: Regression, features: readonly Conjunction[]): void {
  for (const factors of features) {
    if (regression.has(factors) || regression.columnOf(factors).members.length === 0) continue;
    const trial = regression.trial(factors);
    if (trial.novelty >= LEAST_NOVELTY) regression.add(trial);
  }
}

/** Each literal, as the rarer of its two factors, which keeps the features sparse. */
export function singleFactors({ literals, factorColumns }: Regression): number[] {
  return literals.map(
    (_, at) =>
      2 * at +
      Number(factorColumns[2 * at + 1].members.length < factorColumns[2 * at].members.length),
  );
}

/** The conjunctions that the rewards and `terminal` are made of. A far goal is hard to find one factor at a time. */
export function goalFeatures(model: LocalModel, literals: readonly Literal[]): Conjunction[] {
  const { signature, effects } = model;
  /** The factor that is 1 just where a formula of one variable has this truth, if there is one. */
  const factorOf = (formula: Formula, truth: boolean): number[] => {
    const [variable, ...others] = slotsOf(formula);
    if (others.length > 0 || !(variable < signature.variables.length)) return [];
    const holds = signature.codes[variable].map((_, index) => {
      effects.evaluator.set(variable, index);
      return effects.evaluator.holds(formula) === truth;
    });
    return [...literals.keys()]
      .flatMap((at) => {
        const { variable: own, from, to } = literals[at];
        if (own !== variable || to - from > 1) return [];
        const agreeing = holds.filter(
          (isIn, index) => isIn === (from === to ? index === from : index >= to),
        ).length;
        return agreeing === holds.length ? [2 * at] : agreeing === 0 ? [2 * at + 1] : [];
      })
      .slice(0, 1);
  };
  const factorsOf = (formula: Formula, truth: boolean): number[] => {
    if (formula.kind === 'unary' && formula.operator === '!')
      return factorsOf(formula.operand, !truth);
    const isJoint = formula.kind === 'binary' && formula.operator === (truth ? '&&' : '||');
    return isJoint
      ? formula.operands.flatMap((operand) => factorsOf(operand, truth))
      : factorOf(formula, truth);
  };
  const parts = new Set(model.goalFormulas);
  const features: Conjunction[] = [];
  for (const part of parts) {
    if (part.kind === 'binary' && (part.operator === '&&' || part.operator === '||')) {
      const byVariable = new Map(
        factorsOf(part, part.operator === '&&').map((factor) => [
          literals[factor >> 1].variable,
          factor,
        ]),
      );
      if (byVariable.size > 1) features.push([...byVariable.values()]);
    }
    for (const inner of partsOf(part)) if (inner.kind !== 'constant') parts.add(inner);
  }
  return features;
}

/** Scores all extensions of all features at once, roughly: by how the residual differs with the factor. */
class Screen {
  /** By state, from `starts[s]` on: the single factors that are not 0 there, and their values. */
  private readonly starts: Int32Array;
  private readonly factors: Int32Array;
  private readonly values: Float32Array;
  private readonly sums: Float64Array;
  private readonly parents: { factors: Conjunction; column: Column }[];

  constructor(
    private readonly regression: Regression,
    private readonly meter: Meter,
  ) {
    const { states, factorColumns, features } = regression;
    const singles = singleFactors(regression);
    const starts = (this.starts = new Int32Array(states.length + 2));
    for (const factor of singles)
      for (const state of factorColumns[factor].members) starts[state + 2]++;
    for (let state = 2; state < starts.length; state++) starts[state] += starts[state - 1];
    this.factors = new Int32Array(starts[states.length + 1]);
    this.values = new Float32Array(this.factors.length);
    for (const factor of singles) {
      const { members, values } = factorColumns[factor];
      for (const state of members) {
        this.factors[starts[state + 1]] = factor;
        this.values[starts[state + 1]++] = values?.[state] ?? 1;
      }
    }
    this.sums = new Float64Array(3 * factorColumns.length);
    // A feature with its last factor negated adds nothing itself, but its extensions do.
    const siblings = features
      .slice(1)
      .map(({ factors }) => [...factors.slice(0, -1), factors.at(-1)! ^ 1]);
    const all = [
      ...features,
      ...siblings.map((factors) => ({ factors, column: regression.columnOf(factors) })),
    ];
    this.parents = all.filter(({ factors }) => factors.length < MOST_FACTORS);
  }

  extensions(residual: Float64Array): { factors: Conjunction; score: number }[] {
    const { sums } = this;
    const { literals } = this.regression;
    return this.parents.flatMap(({ factors, column }) => {
      const stride = Math.ceil(column.members.length / SCREENED_STATES);
      const [mass, total] = this.accumulate(column, stride, residual);
      const used = factors.map((factor) => literals[factor >> 1].variable);
      const best: { factor: number; score: number }[] = [];
      for (let factor = 0; 3 * factor < sums.length; factor++) {
        const own = sums[3 * factor];
        const spread = sums[3 * factor + 1] - (own * own) / mass;
        if (!(spread > 0.4)) continue;
        // Less what chance alone would score, which a stride would otherwise multiply.
        const score =
          stride *
          ((sums[3 * factor + 2] - (own * total) / mass) ** 2 / spread - (stride > 1 ? 4 : 0));
        if (
          score < (best[EXTENSIONS - 1]?.score ?? WORTH_ADDING / 2) ||
          used.includes(literals[factor >> 1].variable)
        )
          continue;
        best.push({ factor: own > mass / 2 ? factor ^ 1 : factor, score });
        best.sort((a, b) => b.score - a.score).splice(EXTENSIONS);
      }
      return best.map(({ factor, score }) => ({ factors: [...factors, factor], score }));
    });
  }

  /** Sums, for each factor over the column's states: it, its square, and it times the residual. */
  private accumulate(
    { members, values: own }: Column,
    stride: number,
    residual: Float64Array,
  ): [mass: number, total: number] {
    const { starts, factors, values, sums } = this;
    sums.fill(0);
    let [mass, total, work] = [0, 0, sums.length];
    for (let at = 0; at < members.length; at += stride) {
      const state = members[at];
      const weight = own ? own[state] : 1;
      const [square, left] = [weight * weight, weight * residual[state]];
      mass += square;
      total += left;
      for (let entry = starts[state]; entry < starts[state + 1]; entry++) {
        const place = 3 * factors[entry];
        const value = values[entry];
        sums[place] += square * value;
        sums[place + 1] += square * value * value;
        sums[place + 2] += left * value;
      }
      work += starts[state + 1] - starts[state];
    }
    this.meter.spend(work / 24);
    return [mass, total];
  }
}
