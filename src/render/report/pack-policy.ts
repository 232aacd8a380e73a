import { packArray } from '../../formats/policy/packed-array.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { asGraph, setGraph } from '../../policy/as-graph.js';
import { finalValues } from '../../policy/final-values.js';
import type { StateFunction, StateSet } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';
import type { Problem } from '../../problem/problem.js';
import { packModel } from './pack-model.js';
import type { PackedGraph, PackedPolicy, PackedStage } from './page-data.js';

/** The characters that the form's data may take. The rest of a report seldom needs 2 MB. */
const ROOM = 3e6;
/** The entries of tables that may be turned into graphs: some seconds of work. */
const MOST_ENTRIES = 2 ** 22;
/** What a stage takes besides its graphs. */
const STAGE_CHARACTERS = 40;

export interface Packing {
  /** Absent if not even the actions of the last stage fit. */
  readonly packed?: PackedPolicy;
  /** The distinct graphs of choices by their index in `packed`, from the last stage backwards. */
  readonly choices: ReadonlyMap<number, FlatGraph>;
}

/** As much as fits, in this order: the last stage's actions, its values, and the earlier stages. */
export function packPolicy(policy: Policy, problem: Problem, room: number = ROOM): Packing {
  const { stages, planned, lost, actions, actionSets, horizon } = policy.data;
  const store = new GraphStore(room, planned);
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

  const lastChoice = policy.graph('choice');
  const plannedAt = planned && store.add(setGraph(planned));
  const lostAt = lost && store.add(setGraph(lost));
  const fits =
    (!planned || plannedAt !== undefined) &&
    (!lost || lostAt !== undefined) &&
    store.take(lengthOf([actions, actionSets]));
  const last = fits && packDecisions(stages.length - 1, lastChoice);
  if (!last) return { choices: new Map([[0, lastChoice]]) };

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
  private entriesLeft = MOST_ENTRIES;

  constructor(
    private room: number,
    private readonly planned?: StateSet,
  ) {}

  take(characters: number): boolean {
    if (characters > this.room) return false;
    this.room -= characters;
    return true;
  }

  graphOf(f: StateFunction): FlatGraph | undefined {
    if (f instanceof FlatGraph) return f;
    if (f.entries.length > this.entriesLeft) return undefined;
    this.entriesLeft -= f.entries.length;
    return asGraph(f, this.planned);
  }

  add(graph?: FlatGraph): number | undefined {
    if (!graph || graph.bytes > ROOM) return undefined;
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
