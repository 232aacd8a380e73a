import { unpackArray } from '../../../formats/policy/packed-array.js';
import { FlatGraph } from '../../../graph/flat-graph.js';
import { functionOf } from '../../../model/evaluator.js';
import type { Variable } from '../../../model/variable.js';
import { Lookahead, type Moment } from '../../../policy/action-values.js';
import type { PackedPolicy } from '../page-data.js';
import { stageAt } from '../stages.js';
import { nearestMember } from './nearest-member.js';
import { type UnpackedModel, unpackModel } from './unpack-model.js';

/** Outcomes and nodes visited for one state: about a second. */
const MOST_WORK = 5e6;

export interface Advice {
  /** The optimal actions; none in a terminal state. */
  readonly best: readonly number[];
  readonly value?: number;
  /** Present for the average objective, where `value` is the bias. */
  readonly gain?: number;
  /**
   * By action: null for one that is not allowed, and minus infinity for one that risks a state worth
   * that or lowers the gain. Absent if they cannot be given.
   */
  readonly actionValues?: readonly (number | null)[];
  /** The index of the graph of choices. */
  readonly graph: number;
  /** References into that graph, from its root to a leaf. */
  readonly path: readonly number[];
  /** The variables that are tested on the way. */
  readonly tests: readonly number[];
}

/** Answers from a packed policy. A state is a value index for each variable. */
export class Adviser {
  private readonly sizes: Int32Array;
  private readonly graphs: FlatGraph[] = [];
  private readonly problem?: UnpackedModel;

  constructor(
    variables: readonly Variable[],
    private readonly policy: PackedPolicy,
  ) {
    this.sizes = Int32Array.from(variables, ({ values }) => values.length);
    this.problem = policy.model && unpackModel(variables, policy.model);
  }

  /** Undefined for a state that was not planned. The stage must be in the file. */
  advise(
    state: readonly number[],
    stepsLeft: number = this.policy.horizon ?? Infinity,
  ): Advice | undefined {
    const { policy } = this;
    const found = this.lookUp(state, stepsLeft);
    if (!found) return undefined;
    const { best, value } = found;
    const { choice } = stageAt(policy, stepsLeft)!;
    const choices = this.graph(choice);
    const path = choices.pathOf(state);
    const stepCount = policy.model?.stepCount;
    const step = stepCount && stepCount - stepsLeft;
    const future =
      best.length > 0 && value !== undefined ? this.valuesWith(stepsLeft - 1) : undefined;
    const [lost, gain] = [policy.lost, policy.gain?.graph].map((at) => this.valuesAt(at));
    const moment = { future, step, lost, gain, gainError: policy.gain?.error };
    return {
      best,
      value,
      gain: gain?.at(state),
      actionValues: future && this.lookAhead(state, moment),
      graph: choice,
      path,
      tests: path.slice(0, -1).map((node) => choices.variableOf(node)),
    };
  }

  /** The part of the advice that takes no work. */
  lookUp(
    state: readonly number[],
    stepsLeft: number = this.policy.horizon ?? Infinity,
  ): Pick<Advice, 'best' | 'value'> | undefined {
    if (this.plannedWith(stepsLeft)?.at(state) === 0) return undefined;
    const { choice, ties, value } = stageAt(this.policy, stepsLeft)!;
    const best = ties
      ? [...ties.keys()].filter((action) => this.graph(ties[action]).at(state) === 1)
      : this.policy.actionSets[this.graph(choice).at(state)];
    return { best, value: this.valuesAt(value)?.at(state) };
  }

  /** Whether the state is worth minus infinity. */
  isLost(state: readonly number[]): boolean {
    return this.valuesAt(this.policy.lost)?.at(state) === 1;
  }

  /** The planned state that differs in the fewest variables, and if possible not in `kept`. */
  nearestPlanned(state: readonly number[], kept?: number, stepsLeft?: number): number[] {
    return nearestMember(this.plannedWith(stepsLeft)!, state, kept);
  }

  private plannedWith(stepsLeft: number = this.policy.horizon ?? Infinity): FlatGraph | undefined {
    return this.valuesAt(stageAt(this.policy, stepsLeft)!.covered ?? this.policy.planned);
  }

  /** Gives up if it would freeze the page. */
  private lookAhead(state: readonly number[], moment: Moment): Advice['actionValues'] {
    if (!this.problem) return undefined;
    let work = 0;
    try {
      const values = new Lookahead(this.problem, () => {
        if (++work > MOST_WORK) throw new RangeError('Too much work.');
      }).values(state, moment);
      return this.problem.actions.map((_, action) => values.get(action) ?? null);
    } catch (error) {
      if (work > MOST_WORK) return undefined;
      throw error;
    }
  }

  private valuesWith(stepsLeft: number): Moment['future'] {
    const { policy, problem } = this;
    if (stepsLeft > 0) return this.valuesAt(stageAt(policy, stepsLeft)?.value);
    if (!problem?.finalReward) return FlatGraph.constant(this.sizes, 0);
    return this.valuesAt(policy.finalValue) ?? functionOf(problem.signature, problem.finalReward);
  }

  private valuesAt(index?: number): FlatGraph | undefined {
    return index === undefined ? undefined : this.graph(index);
  }

  private graph(index: number): FlatGraph {
    const { cells, leaves, root } = this.policy.graphs[index];
    return (this.graphs[index] ??= new FlatGraph(
      this.sizes,
      unpackArray(cells, ['int32'], 'The nodes'),
      unpackArray(leaves, ['float64'], 'The leaves'),
      root,
    ));
  }
}
