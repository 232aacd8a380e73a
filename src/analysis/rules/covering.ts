import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import type { FlatGraph } from '../../graph/flat-graph.js';
import type { Cube, CubeRule } from './cube.js';
import type { WorkLimit } from './work-limit.js';
import type { Task } from './task.js';
import { FORBIDDEN, CubeExpansion, WANTED } from './cube-expansion.js';

const CELLS_BETWEEN_COLLECTIONS = 1 << 20;

/** The state of sequential covering: the planned states that no rule so far has matched. */
export class Covering {
  private readonly diagrams: Diagrams;
  private readonly planned: Diagram;
  private readonly optimal = new Map<number, Diagram>();
  private readonly verdicts = new Map<number, Diagram>();
  private left: Diagram;
  private cellsKept = 0;

  constructor(
    private readonly task: Task,
    readonly work: WorkLimit,
  ) {
    const diagrams = (this.diagrams = new Diagrams(task.sizes, task.order, work));
    const [wanted, forbidden] = [WANTED, FORBIDDEN].map((leaf) => diagrams.constant(leaf));
    for (const [action, graph] of task.optimal) {
      const set = diagrams.thaw(graph);
      this.optimal.set(action, set);
      this.verdicts.set(action, diagrams.mix(set, wanted, forbidden));
    }
    this.left = this.planned = diagrams.thaw(task.planned);
    diagrams.pin();
  }

  get actions(): number[] {
    return [...this.optimal.keys()];
  }

  get isEmpty(): boolean {
    return this.left === ZERO;
  }

  refill(): void {
    this.left = this.planned;
  }

  /** Among the states left, its cubes should hold those where the action is optimal, and no others. */
  expansionFor(action: number): CubeExpansion {
    const { diagrams } = this;
    this.left = this.tidied(this.left);
    return this.expansion(diagrams.mix(this.left, this.verdicts.get(action)!, ZERO));
  }

  remove(cube: Cube): void {
    this.left = this.tidied(this.diagrams.without(this.left, this.setOf(cube)));
  }

  /**
   * Drops each rule whose states the later rules would serve as well.
   * @param shrinks Also cuts each of the others down to the states that need it.
   */
  pruned(rules: readonly CubeRule[], shrinks: boolean = false): CubeRule[] {
    const { diagrams } = this;
    this.refill();
    const caught = rules.map(({ cube }): FlatGraph => {
      const states = diagrams.freeze(diagrams.intersection(this.setOf(cube), this.left));
      this.remove(cube);
      return states;
    });
    this.refill();
    const kept: CubeRule[] = [];
    let served = ZERO;
    for (let at = rules.length - 1; at >= 0; at--) {
      const needy = diagrams.without(diagrams.thaw(caught[at]), served);
      if (needy === ZERO) continue;
      const { action } = rules[at];
      const cube = shrinks ? this.expansion(needy).bounds() : rules[at].cube;
      kept.push({ action, cube });
      served = this.tidied(diagrams.mix(this.setOf(cube), this.optimal.get(action)!, served));
    }
    return kept.reverse();
  }

  private expansion(f: Diagram): CubeExpansion {
    return new CubeExpansion(this.diagrams.freeze(f), this.work);
  }

  private setOf(cube: Cube): Diagram {
    return this.task.order.reduceRight((below, variable) => {
      const values = cube[variable];
      if (!values) return below;
      this.work.spend(values.length);
      return this.diagrams.branch(
        variable,
        Array.from(values, (isIn) => (isIn ? below : ZERO)),
      );
    }, ONE);
  }

  /** May free every diagram but this one and the task's. */
  private tidied(set: Diagram): Diagram {
    const { diagrams } = this;
    if (diagrams.cellsInUse < 2 * this.cellsKept + CELLS_BETWEEN_COLLECTIONS) return set;
    const [kept] = diagrams.collect([set]);
    this.cellsKept = diagrams.cellsInUse;
    return kept;
  }
}
