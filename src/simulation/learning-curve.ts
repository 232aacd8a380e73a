import type { StepResult } from '../problem/environment.js';

/** One stretch of a run. An episode belongs to the stretch in which it ends. */
export interface CurvePoint {
  /** The step that ends the stretch. */
  readonly steps: number;
  readonly meanReward: number;
  readonly episodes: number;
  /** These two are null if no episode ended. */
  readonly meanReturn: number | null;
  readonly meanDiscountedReturn: number | null;
}

interface Episode {
  end: number;
  total: number;
  discounted: number;
}

/** What a run earned over time. It keeps each reward, because the run may end at any step. */
export class LearningCurve {
  private readonly rewards: number[] = [];
  private readonly episodes: Episode[] = [];
  private total = 0;
  private discounted = 0;
  private weight = 1;

  constructor(private readonly discount: number) {}

  get steps(): number {
    return this.rewards.length;
  }

  add({ reward, terminated, truncated }: Omit<StepResult, 'state'>): void {
    this.rewards.push(reward);
    this.total += reward;
    this.discounted += this.weight * reward;
    this.weight *= this.discount;
    if (!terminated && !truncated) return;
    this.episodes.push({ end: this.steps, total: this.total, discounted: this.discounted });
    [this.total, this.discounted, this.weight] = [0, 0, 1];
  }

  /** Cuts the run into at most this many stretches of equal length. */
  points(most: number): CurvePoint[] {
    const count = Math.min(most, this.steps);
    return Array.from({ length: count }, (_, index) => {
      const [from, to] = [index, index + 1].map((at) => Math.round((at * this.steps) / count));
      const ended = this.episodes.filter(({ end }) => end > from && end <= to);
      return {
        steps: to,
        meanReward: meanOf(this.rewards.slice(from, to))!,
        episodes: ended.length,
        meanReturn: meanOf(ended.map(({ total }) => total)),
        meanDiscountedReturn: meanOf(ended.map(({ discounted }) => discounted)),
      };
    });
  }
}

function meanOf(values: readonly number[]): number | null {
  return values.length === 0 ? null : values.reduce((sum, value) => sum + value) / values.length;
}
