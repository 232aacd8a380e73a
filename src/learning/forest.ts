import { scramble } from '../support/hash.js';
import { TupleIndex } from '../graph/tuple-index.js';
import { type Experience, MISSING } from '../problem/experience.js';
import { Examples } from './induction/examples.js';
import { IncrementalTree } from './induction/incremental-tree.js';
import { OrderedTree } from './induction/ordered-tree.js';
import type { SplitTest } from './induction/split-tests.js';
import { Effect, type Subject, UNCHANGED } from './subject.js';

interface ForestSettings {
  readonly structure: 'tree' | 'diagram';
  readonly test: SplitTest;
  readonly significance: number;
  readonly correlated: boolean;
  /** Whether to learn where each action was taken, for want of being told where it is allowed. */
  readonly cautious: boolean;
}

/** An outcome counts as certain once it has recurred this often with the same inputs, and never failed to. */
const CONVINCING_REPEATS = 12;
/** A rare event cannot recur that often; it is enough that this share of its cases were repeats. */
const CONVINCING_SHARE = 1 / 8;
const CONVINCING_WORLD_REPEATS = 50;
/** Inputs are remembered up to this many, for seeing whether their outcomes recur. */
const MOST_REMEMBERED = 100_000;

/**
 * The trees of a model, over one table of examples. Its columns are the n variables, their next
 * values, the action, whether the process ended, and the set of allowed actions.
 */
export class Forest {
  readonly actionColumn: number;
  /** By action, then by variable. */
  readonly effects: readonly (readonly Effect[])[];
  /** One tree for all actions, since most of a reward usually belongs to the state. */
  readonly reward: Subject;
  /** Whether the process ended: by the state that it came to, and by what was done before. */
  readonly terminal: Subject;
  readonly ending: Subject;
  /** By action: whether it was allowed, and whether it was taken. */
  readonly allowed: readonly Subject[];
  readonly taken: readonly Subject[];
  readonly transitions: number[];
  private readonly examples: Examples;
  private readonly row: Int32Array;
  private readonly allowedSets: TupleIndex;
  /** The first example of each state and action, and of each next state. */
  private readonly byChoice = new Map<number, number>();
  private readonly byArrival = new Map<number, number>();
  private repeatedChanges = 0;
  private hasNoise = false;
  private seemsCertain = false;

  constructor(
    private readonly sizes: readonly number[],
    actionCount: number,
    private readonly settings: ForestSettings,
  ) {
    const count = sizes.length;
    const present = [...sizes.keys()];
    const next = present.map((variable) => count + variable);
    const action = (this.actionColumn = 2 * count);
    const examples = (this.examples = new Examples(action + 3));
    this.row = new Int32Array(examples.width);
    const cell = (column: number) => (id: number) => examples.cell(id, column);
    const subject = (
      columns: number[],
      outcomeOf: Subject['outcomeOf'],
      test = settings.test,
    ): Subject => {
      const Tree = settings.structure === 'tree' ? IncrementalTree : OrderedTree;
      const tree = new Tree({
        ...{ examples, columns, outcomeOf, test, significance: settings.significance },
        sizes: columns.map((column) => (column === action ? actionCount : sizes[column % count])),
      });
      return { tree, columns, outcomeOf, events: 0, repeats: 0, isNoisy: false };
    };
    const byAction = <T>(make: (index: number) => T): T[] =>
      Array.from({ length: actionCount }, (_, at) => make(at));

    this.effects = byAction(() =>
      next.map((column, variable) => {
        const columns = [...present, ...(settings.correlated ? next.slice(0, variable) : [])];
        const changeOf = (id: number): number =>
          examples.cell(id, column) === examples.cell(id, variable)
            ? UNCHANGED
            : examples.cell(id, column);
        return new Effect(
          subject(columns, cell(column)),
          sizes[variable] > 2 ? subject(columns, changeOf) : undefined,
        );
      }),
    );
    this.reward = subject([...present, action], (id) => examples.number(id), 'least-squares');
    this.terminal = subject(next, cell(action + 1));
    this.ending = subject([...present, action], cell(action + 1));
    const sets = (this.allowedSets = new TupleIndex(actionCount));
    this.allowed = byAction((at) =>
      subject(present, (id) => sets.tuples[examples.cell(id, action + 2) * actionCount + at]),
    );
    for (const { tree } of this.allowed) tree.assumeNoiseless(true);
    this.taken = settings.cautious
      ? byAction((at) => subject(present, (id) => Number(examples.cell(id, action) === at)))
      : [];
    this.transitions = byAction(() => 0);
  }

  add({ state, action, reward, next, terminated, allowed }: Experience): void {
    const { row, examples, actionColumn } = this;
    const count = this.sizes.length;
    row.set(state);
    row.set(next, count);
    row[actionColumn] = action;
    row[actionColumn + 1] = terminated === undefined ? MISSING : Number(terminated);
    row[actionColumn + 2] = allowed
      ? this.allowedSets.add(Int32Array.from(allowed, Number))
      : MISSING;
    const id = examples.add(row, reward);
    this.transitions[action]++;

    const arrival = keyOf(next, 0);
    if (terminated !== undefined) {
      if (!isBlank(next))
        this.teach(this.terminal, id, recall(this.byArrival, arrival, id), terminated);
      this.teach(this.ending, id);
    }
    // An episode that starts where it ends shows nothing of what actions do.
    if (
      terminated &&
      !this.terminal.isNoisy &&
      arrival !== undefined &&
      arrival === keyOf(state, 0)
    )
      return;

    const earlier = recall(this.byChoice, keyOf(state, action), id);
    this.effects[action].forEach(({ byValue, byChange }, variable) => {
      if (next[variable] === MISSING) return;
      const isComparable =
        earlier !== undefined && examples.cell(earlier, count + variable) !== MISSING;
      const twin = isComparable ? earlier : undefined;
      const hasChanged = next[variable] !== state[variable];
      this.teach(byValue, id, twin, hasChanged);
      if (twin !== undefined && hasChanged) this.repeatedChanges++;
      this.hasNoise ||= byValue.isNoisy;
      if (byChange && state[variable] !== MISSING) this.teach(byChange, id, twin, hasChanged);
    });
    this.judgeWorld();
    if (!Number.isNaN(reward)) {
      this.teach(
        this.reward,
        id,
        earlier !== undefined && !Number.isNaN(examples.number(earlier)) ? earlier : undefined,
      );
    }
    for (const subject of allowed ? this.allowed : this.taken) subject.tree.add(id);
  }

  /** @param isEventful Whether a repeat is worth counting: that nothing happens twice proves little. */
  private teach(subject: Subject, id: number, earlier?: number, isEventful = true): void {
    subject.tree.add(id);
    if (isEventful) subject.events++;
    if (earlier !== undefined) {
      if (subject.outcomeOf(id) !== subject.outcomeOf(earlier)) subject.isNoisy = true;
      else if (isEventful) subject.repeats++;
    }
    this.judge(subject);
  }

  /** Rare effects seldom recur, but in a world where all others are certain they are taken to be. */
  private judgeWorld(): void {
    const seemsCertain = !this.hasNoise && this.repeatedChanges >= CONVINCING_WORLD_REPEATS;
    if (seemsCertain === this.seemsCertain) return;
    this.seemsCertain = seemsCertain;
    for (const { byValue, byChange } of this.effects.flat()) {
      this.judge(byValue);
      if (byChange) this.judge(byChange);
    }
  }

  private judge({ tree, isNoisy, events, repeats }: Subject): void {
    const enough = Math.min(CONVINCING_REPEATS, CONVINCING_SHARE * (events + 1));
    tree.assumeNoiseless(!isNoisy && (this.seemsCertain || repeats >= enough));
  }
}

/** A 52-bit hash; undefined if a value is missing. A rare collision only makes a tree more wary. */
function keyOf(values: ArrayLike<number>, seed: number): number | undefined {
  let high = seed + 1;
  let low = ~seed;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === MISSING) return undefined;
    high = scramble(high, values[i]);
    low = scramble(low, high);
  }
  return (high >>> 6) * 2 ** 26 + (low >>> 6);
}

function isBlank(values: ArrayLike<number>): boolean {
  return Array.prototype.every.call(values, (value) => value === MISSING);
}

/** The first example with this key, unless it is this one. */
function recall(
  firsts: Map<number, number>,
  key: number | undefined,
  id: number,
): number | undefined {
  if (key === undefined) return undefined;
  const first = firsts.get(key);
  if (first === undefined && firsts.size < MOST_REMEMBERED) firsts.set(key, id);
  return first;
}
