import { DEFAULT_DISCOUNT, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { Policy } from '../policy/policy.js';
import type { Environment, Spaces } from '../problem/environment.js';
import { Simulator } from '../simulation/simulator.js';
import { ModelError } from '../support/errors.js';
import { type ModelParts, stepReader } from '../model/parts.js';
import { type AgentOptions, SDYNA } from './sdyna.js';
import { checkSettings } from './settings.js';

export interface Episode {
  /** The steps of all episodes so far, with this one. */
  readonly steps: number;
  readonly length: number;
  readonly totalReward: number;
  readonly discountedReturn: number;
}

export interface LearnOptions<
  S extends State = State,
  A extends string = string,
> extends AgentOptions<S, A> {
  /** In all; 10,000 by default. */
  readonly steps?: number;
  /** The most steps of an episode; 50 by default. */
  readonly episodeLength?: number;
  /** Read before each step. An `AbortSignal` fits. */
  readonly signal?: { readonly aborted: boolean };
  readonly onEpisode?: (episode: Episode) => void;
}

export interface LearnResult<S extends State = State, A extends string = string> {
  readonly model: Model<S, A>;
  readonly policy: Policy<S, A>;
  /** It can go on acting. */
  readonly agent: SDYNA<S, A>;
  /** Fewer than were asked for if the signal stopped it. */
  readonly steps: number;
}

/** Throws for a model that an agent, which sees only the state, would learn wrongly. */
export function checkStationary(parts: ModelParts): void {
  // A final reward that is the state's own, as SPUDD's `horizon` makes, leaves nothing more to learn.
  const final =
    parts.finalReward?.formula === parts.reward?.formula ? undefined : parts.finalReward;
  const clause = final ?? stepReader(parts);
  if (!clause) return;
  throw new ModelError(
    `${final ? '"finalReward" is paid only after the last step' : 'This reads "step"'}, ` +
      'but an agent learns a model that is the same in every step. Count the steps in a variable ' +
      'instead, or use "plan".',
    clause.origin ?? { file: parts.file },
  );
}

/** Lets a new agent act in an environment, and returns what it has learned. */
export async function learn<S extends State, A extends string>(
  environment: Environment<S, A>,
  spaces: Spaces<A>,
  options: LearnOptions<S, A> = {},
): Promise<LearnResult<S, A>> {
  const { steps = 10_000, episodeLength = 50, signal, onEpisode, ...agentOptions } = options;
  checkSettings({ steps, episodeLength }, ['steps', 'episodeLength']);
  if (environment instanceof Simulator) checkStationary(environment.parts);
  if (environment instanceof Simulator)
    environment = (environment as Simulator<S, A>).withoutFinalReward();
  const { seed = 0, discount = DEFAULT_DISCOUNT } = options;
  const agent = new SDYNA<S, A>(spaces, agentOptions);
  const goesOn = (): boolean => agent.steps < steps && !signal?.aborted;
  while (goesOn()) {
    let state: S = await (agent.steps === 0 ? environment.reset(seed) : environment.reset());
    let [length, totalReward, discountedReturn] = [0, 0, 0];
    for (let isOver = false; !isOver && length < episodeLength && goesOn(); length++) {
      const allowed = await environment.allowedActions?.();
      const action = agent.act(state, allowed);
      // An environment may change its state object in place.
      const before = { ...state };
      const { state: next, reward, terminated, truncated } = await environment.step(action);
      agent.observe({ state: before, action, reward, next, terminated, allowed });
      totalReward += reward;
      discountedReturn += discount ** length * reward;
      state = next;
      isOver = terminated || truncated;
    }
    if (length > 0) onEpisode?.({ steps: agent.steps, length, totalReward, discountedReturn });
  }
  return { model: agent.model(), policy: agent.policy(), agent, steps: agent.steps };
}
