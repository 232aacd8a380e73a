import { packArray } from '../../formats/policy/packed-array.js';
import type { Drawable } from '../../graph/drawing.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { asDrawable, asGraph, setGraph } from '../../policy/as-graph.js';
import { finalValues } from '../../policy/final-values.js';
import type { StateFunction, StateSet } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';
import { StateList } from '../../policy/state-list.js';
import type { Problem } from '../../problem/problem.js';
import { Allowance } from '../../support/budget.js';
import type { Meter } from '../../support/meter.js';
import { packModel } from './pack-model.js';
import type { PackedGraph, PackedPolicy, PackedStage } from './page-data.js';

/** The characters that the form's data may take. The rest of a report seldom needs 2 MB. */
export const ROOM = 3e6;
/** For turning tables into graphs, and graphs into text: a second or two in all. */
const MOST_WORK = 3e7;
/** One graph may take this much, and more for each state of its table. Past that it would not fit. */
const [GRAPH_WORK, STATE_WORK] = [1e6, 16];
/** What a stage takes besides its graphs. */
const STAGE_CHARACTERS = 40;

export interface Packing {
  /** Absent if not even the actions of the last stage fit. */
  readonly packed?: PackedPolicy;
  /** The distinct graphs of choices by their index in `packed`, from the last stage backwards. */
  readonly choices: ReadonlyMap<number, Drawable>;
}

/** As much as fits, in this order: the last stage's actions, its values, and the earlier stages. */
export function packPolicy(
  policy: Policy,
  problem: Problem,
  meter: Meter,
  room: number = ROOM,
): Packing {
  const { stages, planned, lost, actions, actionSets, horizon } = policy.data;
  const store = new GraphStore(room, meter, planned);
  const choices = new Map<number, FlatGraph>();
  const packDecisions = (at: number, graph?: FlatGraph): PackedStage | undefined => {
    const choice = store.add(graph);
    const ties = stages[at].ties?.map((f) => store.add(store.graphOf(f)));
    const covered = store.add(stages[at].covered);
    if (choice === undefined || ties?.includes(undefined)) return undefined;
    if (stages[at].covered && covered === undefined) return undefined;
    choices.set(choice, graph!);
    return { choice, ties: ties as number[] | undefined, covered };
  };

  const lastChoice = store.graphOf(policy.stage().choice);
  const plannedAt = planned && store.add(store.graphOf(planned));
  const lostAt = lost && store.add(store.graphOf(lost));
  const fits =
    (!planned || plannedAt !== undefined) &&
    (!lost || lostAt !== undefined) &&
    store.take(lengthOf([actions, actionSets]));
  const last = fits && packDecisions(stages.length - 1, lastChoice);
  if (!last) {
    const drawn = lastChoice ?? asDrawable(policy.stage().choice, planned, meter);
    return { choices: new Map([[0, drawn]]) };
  }

  const wholeModel = packModel(problem);
  const model = store.take(lengthOf(wholeModel)) ? wholeModel : undefined;
  const final = model && finalValues(problem, policy);
  const finalValue = final instanceof FlatGraph ? store.add(final) : undefined;
  const packedStages: PackedStage[] = [];
  const { gain } = policy.stage();
  const gainAt = gain && store.add(store.graphOf(gain));
  // A bias says nothing without its gain.
  let hasValues = !gain || gainAt !== undefined;
  for (let at = stages.length - 1; at >= 0; at--) {
    const isLast = at === stages.length - 1;
    if (!isLast && !store.take(STAGE_CHARACTERS * (1 + (last.ties?.length ?? 0)))) break;
    const decisions = isLast ? last : packDecisions(at, store.graphOf(stages[at].choice));
    if (!decisions) break;
    const value: number | undefined = hasValues
      ? store.add(store.graphOf(stages[at].value))
      : undefined;
    hasValues = value !== undefined;
    packedStages.push({ ...decisions, value });
  }
  return {
    choices,
    packed: {
      actions,
      actionSets,
      horizon: policy.converged ? horizon : horizon && stages.length,
      graphs: store.graphs,
      planned: plannedAt,
      lost: lostAt,
      gain: gainAt === undefined ? undefined : { graph: gainAt, error: policy.errorBound ?? 0 },
      stages: packedStages,
      stageCount: stages.length,
      finalValue,
      model,
    },
  };
}

/** Keeps each distinct graph once, while there is room. */
class GraphStore {
  readonly graphs: PackedGraph[] = [];
  private readonly indices = new Map<string, number>();
  private readonly allowance: Allowance;

  constructor(
    private room: number,
    meter: Meter,
    private readonly planned?: StateSet,
  ) {
    this.allowance = new Allowance(meter);
  }

  take(characters: number): boolean {
    if (characters > this.room) return false;
    this.room -= characters;
    return true;
  }

  graphOf(f: StateFunction | StateSet): FlatGraph | undefined {
    if (f instanceof FlatGraph) return f;
    const { allowance, planned } = this;
    const isSet = f instanceof StateList;
    const work = GRAPH_WORK + STATE_WORK * (isSet ? f.count : f.entries.length);
    return allowance.attempt(Math.min(work, MOST_WORK - allowance.work), () =>
      isSet ? setGraph(f, allowance) : asGraph(f, planned, allowance),
    );
  }

  add(graph?: FlatGraph): number | undefined {
    if (!graph || graph.bytes > ROOM || this.allowance.work > MOST_WORK) return undefined;
    this.allowance.spend(graph.bytes / 4);
    const { cells, leaves, root } = graph;
    const packed = { cells: packArray(cells), leaves: packArray(leaves), root };
    const text = JSON.stringify(packed);
    if (!this.indices.has(text) && this.take(text.length)) {
      this.indices.set(text, this.graphs.push(packed) - 1);
    }
    return this.indices.get(text);
  }
}

function lengthOf(data: unknown): number {
  return JSON.stringify(data).length;
}
