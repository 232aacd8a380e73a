import { Model } from '../model/model.js';
import type { Goal, ModelParts } from '../model/parts.js';
import { withoutRewards } from '../problem/problem.js';

/** One source of a model's rewards. */
export interface RewardPart {
  readonly name: string;
  /** A goal's; 1 for the others. */
  readonly weight: number;
  readonly goal?: Goal;
  /** The model that pays this part alone, with weight 1. */
  readonly model: Model;
}

/**
 * The model's own reward, each goal, the rewards of actions, their costs and the final reward: those
 * that it has.
 * @param parts With the combinations listed, so that every part has the same actions.
 */
export function rewardParts(parts: ModelParts): RewardPart[] {
  const actionsWith = (kept: 'reward' | 'cost'): ModelParts['actions'] =>
    parts.actions.map(({ reward, cost, ...action }) => ({
      ...action,
      reward: kept === 'reward' ? reward : undefined,
      cost: kept === 'cost' ? cost : undefined,
    }));
  const unpaid = withoutRewards(parts);
  const paying = (changes: Partial<ModelParts>): Model => new Model({ ...unpaid, ...changes }, []);
  const other = (wanted: string, changes: Partial<ModelParts>): RewardPart => {
    let name = wanted;
    while (parts.goals.some((goal) => goal.name === name)) name = `other ${name}`;
    return { name, weight: 1, model: paying(changes) };
  };
  const ofActions = (name: string, key: 'reward' | 'cost'): RewardPart[] =>
    parts.actions.some((action) => action[key]) ? [other(name, { actions: actionsWith(key) })] : [];
  return [
    ...(parts.reward ? [other('reward', { reward: parts.reward })] : []),
    ...parts.goals.map((goal) => ({
      name: goal.name,
      weight: goal.weight,
      goal,
      model: paying({ reward: goal.reward }),
    })),
    ...ofActions('action reward', 'reward'),
    ...ofActions('cost', 'cost'),
    ...(parts.finalReward ? [other('final reward', { finalReward: parts.finalReward })] : []),
  ];
}
