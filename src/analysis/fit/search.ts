import type { Model } from '../../model/model.js';
import { DivergenceError } from '../../planning/objectives/cycle-errors.js';
import type { AnalysisContext } from '../analysis-context.js';
import {
  type Inequality,
  LEAST_FACTOR,
  leastFailingFactors,
  nearestFactors,
} from './linear-program.js';
import { freeWeights, Trial, type EncodedPreference } from './trial.js';
import { significant } from '../../support/numbers.js';

const MOST_TRIALS = 40;
/** Weights must be nearer than this share of the best distance to be worth another plan. */
const WORTHWHILE = 0.999;
/** Where no known policy offers a way, others are looked for with one weight changed this much. */
const PROBES = [10, 0.1, 1000, LEAST_FACTOR];

/**
 * Cutting planes over policies. Each trial gives a linear program, which the other trials tighten;
 * the nearest solution of any of them is planned next, and so becomes a trial itself.
 */
export class WeightSearch {
  readonly trials: Trial[] = [];
  /** The nearest trial that meets every preference. */
  best?: Trial;
  private readonly sizes: readonly number[];
  private readonly tried = new Set<string>();
  private probes: number[][];
  /** The distance at which the probes stand, once there is a best trial. */
  private radius = Infinity;

  constructor(
    private readonly analysis: AnalysisContext,
    private readonly model: Model,
    private readonly preferences: readonly EncodedPreference[],
  ) {
    this.sizes = freeWeights(model).map(Math.abs);
    this.probes = PROBES.flatMap((factor) =>
      this.sizes.map((_, goal) => this.moving(goal, factor)),
    );
  }

  run(): void {
    const most = MOST_TRIALS + 2 * this.probes.length;
    let factors: number[] | undefined = this.sizes.map(() => 1);
    for (; factors && this.tried.size < most; factors = this.nextFactors()) {
      this.tried.add(keyOf(factors));
      const trial = this.trialOf(factors);
      if (!trial) continue;
      this.trials.push(trial);
      const isNearer = trial.distance < (this.best?.distance ?? Infinity);
      if (isNearer && trial.areMet.every(Boolean)) this.best = trial;
      if (this.best?.distance === 0) return;
    }
  }

  /** Preferences that no weights were found for together, of which none can be left out. */
  conflict(): number[] {
    const canMeet = (preferences: readonly number[]): boolean =>
      this.trials.some((trial) => preferences.every((preference) => trial.areMet[preference])) ||
      this.trials.some((trial) =>
        this.isNew(nearestFactors(this.inequalities(trial, preferences), this.sizes)),
      );
    let conflict = [...this.preferences.keys()];
    for (const preference of [...conflict].reverse()) {
      const others = conflict.filter((other) => other !== preference);
      if (!canMeet(others)) conflict = others;
    }
    return conflict;
  }

  /** Undefined for new weights under which the values have no limit. */
  private trialOf(factors: readonly number[]): Trial | undefined {
    try {
      return new Trial(this.analysis, this.model, this.preferences, factors);
    } catch (error) {
      if (error instanceof DivergenceError && this.trials.length > 0) return undefined;
      throw error;
    }
  }

  private nextFactors(): number[] | undefined {
    const { trials, sizes, best } = this;
    const programs = trials.map((trial) => this.inequalities(trial, [...this.preferences.keys()]));
    const distanceOf = (factors: readonly number[]): number =>
      factors.reduce((sum, factor, goal) => sum + sizes[goal] * Math.abs(factor - 1), 0);
    const [nearest] = programs
      .map((inequalities) => nearestFactors(inequalities, sizes))
      .filter((factors) => this.isNew(factors))
      .sort((a, b) => distanceOf(a) - distanceOf(b));
    if (nearest && distanceOf(nearest) < WORTHWHILE * (best?.distance ?? Infinity)) return nearest;
    if (best) return this.cornerAt(best.distance);
    const closest =
      trials.length % 2 === 1 ? leastFailingFactors(programs.at(-1)!, sizes) : undefined;
    return [closest, ...this.probes].find((factors) => this.isNew(factors));
  }

  /** A policy from as far away in another direction may offer a nearer way. */
  private cornerAt(distance: number): number[] | undefined {
    if (distance < this.radius / 2) {
      this.radius = distance;
      this.probes = this.sizes.flatMap((size, goal) =>
        [distance, -distance].map((change) => this.moving(goal, 1 + change / size)),
      );
    }
    return this.probes.find((factors) => this.isNew(factors));
  }

  private moving(goal: number, factor: number): number[] {
    return this.sizes.map((_, at) => (at === goal ? Math.max(factor, LEAST_FACTOR) : 1));
  }

  private inequalities(trial: Trial, preferences: readonly number[]): Inequality[] {
    return preferences.flatMap((preference) => trial.inequalities(preference, this.trials));
  }

  private isNew(factors: number[] | undefined): factors is number[] {
    return factors !== undefined && !this.tried.has(keyOf(factors));
  }
}

function keyOf(factors: readonly number[]): string {
  return factors.map((factor) => significant(factor, 7)).join();
}
