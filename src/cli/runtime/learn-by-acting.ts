import { type AgentName, DEFAULT_AGENT } from '../../learning/agents.js';
import { checkStationary, learn } from '../../learning/learn.js';
import { Model } from '../../model/model.js';
import type { Environment } from '../../problem/environment.js';
import { type CurvePoint, LearningCurve } from '../../simulation/learning-curve.js';
import { Simulator } from '../../simulation/simulator.js';
import { counted, formatCount, significant } from '../../support/numbers.js';
import { aligned, modelRows, stoppedAfter } from '../output/wording.js';
import type { LearningOutput } from './learn-from-log.js';
import { tell } from './standard-streams.js';
import { watched } from './supervised.js';

const DEFAULT_STEPS = 10_000;
const DEFAULT_EPISODE_LENGTH = 50;
/** An agent plans without a horizon, and may not have met a terminal state yet. */
const DISCOUNT_FOR_ONE = 0.99;
const CURVE_POINTS = 10;

export interface ActingFlags {
  readonly agent?: AgentName;
  readonly steps?: number;
  readonly episodeLength?: number;
  readonly seed?: number;
  readonly discount?: number;
  readonly correlated?: boolean;
  readonly rmax?: number;
  readonly knownVisits?: number;
}

/** Lets an agent act in a model that it cannot see. After Ctrl-C it sets the exit status to 2. */
export async function learnByActing(model: Model, flags: ActingFlags): Promise<LearningOutput> {
  const { parts, warnings } = model;
  // Such a final reward, which SPUDD's `horizon` makes, leaves nothing more to learn.
  const isSame = parts.finalReward && parts.finalReward.formula === parts.reward?.formula;
  const world = isSame ? new Model({ ...parts, finalReward: undefined }, warnings) : model;
  checkStationary(world.parts);
  const { agent = DEFAULT_AGENT, steps = DEFAULT_STEPS, seed = 0 } = flags;
  const { correlated, rmax, knownVisits } = flags;
  const episodeLength =
    flags.episodeLength ?? Math.min(DEFAULT_EPISODE_LENGTH, world.horizon ?? Infinity);
  const discount = flags.discount ?? (world.discount === 1 ? DISCOUNT_FOR_ONE : world.discount);
  const settings = { agent, episodeLength, seed, discount };
  // With a horizon, the same step would pay differently at the end of an episode.
  const simulator = new Simulator(world, { maxSteps: episodeLength, discount, horizon: Infinity });
  const curve = new LearningCurve(discount);

  const learned = await watched((signal, showProgress) => {
    const environment: Environment = {
      reset: (episodeSeed) => simulator.reset(episodeSeed),
      allowedActions: () => simulator.allowedActions(),
      step(action) {
        const outcome = simulator.step(action);
        curve.add(outcome);
        showProgress(curve.steps / steps, 'step', curve.steps);
        return outcome;
      },
    };
    const spaces = { variables: world.variables, actions: world.actions };
    return learn(environment, spaces, {
      ...settings,
      steps,
      correlated,
      rmax,
      knownVisits,
      signal,
    });
  });

  const stoppedBy = learned.steps < steps ? 'interrupted' : undefined;
  if (stoppedBy) {
    const progress = stoppedAfter(stoppedBy, learned.steps, steps, 'step');
    tell([`${progress} The output is what was learned so far.`]);
    process.exitCode = 2;
  }
  const points = curve.points(CURVE_POINTS);
  const episodes = points.reduce((sum, point) => sum + point.episodes, 0);
  const isReplaced = flags.discount === undefined && discount !== world.discount;
  const replaced = world.objective === 'total' ? '1' : `objective "${world.objective}"`;
  const summary = aligned([
    ...modelRows(world),
    ['Agent', `${agent}, seed ${seed}`],
    ['Discount', `${discount}${isReplaced ? `, in place of the model's ${replaced}` : ''}`],
    [
      'Run',
      `${counted(learned.steps, 'step')}; ${counted(episodes, 'whole episode')} of at most ` +
        counted(episodeLength, 'step'),
    ],
  ]);
  return {
    model: learned.model,
    policy: learned.policy,
    json: { ...settings, steps: learned.steps, episodes, stoppedBy, curve: points },
    lines: [...summary, '', 'Return while learning, exploration included', ...curveTable(points)],
  };
}

function curveTable(points: readonly CurvePoint[]): string[] {
  const rounded = (value: number | null): string =>
    value === null ? '-' : String(significant(value, 4));
  return aligned([
    ['up to step', 'reward per step', 'episodes', 'mean return', 'discounted'],
    ...points.map((point) => [
      formatCount(point.steps),
      rounded(point.meanReward),
      formatCount(point.episodes),
      rounded(point.meanReturn),
      rounded(point.meanDiscountedReturn),
    ]),
  ]);
}
