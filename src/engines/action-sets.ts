export const NO_ACTIONS = 0;

const MOST_NEW_SETS = 2 ** 14;

/** Numbers sets of actions. A set is its greatest action and the set of the others. */
export class ActionSets {
  /** The sets that policies refer to, as lists. */
  readonly published: number[][] = [];
  private readonly others = [NO_ACTIONS];
  private readonly greatest = [-1];
  private readonly extensions = new Map<number, number>();
  private readonly unions = new Map<string, number>();
  private readonly publishedAs: number[] = [-1];

  constructor(private readonly actionCount: number) {}

  /** How many sets have been made. */
  get count(): number {
    return this.others.length;
  }

  /** If one more stage takes `count` past this, its ties are better kept action by action. */
  get affordableCount(): number {
    return this.count + this.actionCount + MOST_NEW_SETS;
  }

  /** The action must be greater than all in the set. */
  with(set: number, action: number): number {
    const key = set * this.actionCount + action;
    let extended = this.extensions.get(key);
    if (extended === undefined) {
      extended = this.others.push(set) - 1;
      this.greatest.push(action);
      this.publishedAs.push(-1);
      this.extensions.set(key, extended);
    }
    return extended;
  }

  union(a: number, b: number): number {
    if (a === NO_ACTIONS || b === NO_ACTIONS) return a + b;
    const key = `${a} ${b}`;
    let union = this.unions.get(key);
    if (union === undefined) {
      const actions = [...new Set([...this.listOf(a), ...this.listOf(b)])].sort((x, y) => x - y);
      union = actions.reduce((set, action) => this.with(set, action), NO_ACTIONS);
      this.unions.set(key, union);
    }
    return union;
  }

  /** The set's index in `published`. */
  publish(set: number): number {
    if (this.publishedAs[set] < 0)
      this.publishedAs[set] = this.published.push(this.listOf(set)) - 1;
    return this.publishedAs[set];
  }

  /** The sum of the set's entries in an array by action. */
  totalOf(set: number, byAction: Float64Array): number {
    let total = 0;
    for (; set !== NO_ACTIONS; set = this.others[set]) total += byAction[this.greatest[set]];
    return total;
  }

  private listOf(set: number): number[] {
    const actions = [];
    for (; set !== NO_ACTIONS; set = this.others[set]) actions.push(this.greatest[set]);
    return actions.reverse();
  }
}
