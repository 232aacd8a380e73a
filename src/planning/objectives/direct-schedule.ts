import type { PolicyChains } from '../../engines/operator-strategy.js';
import type { DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Meter } from '../../support/meter.js';
import { forEachComponent } from '../flat/components.js';
import { GraphAnalysis } from '../flat/graph-analysis.js';
import { MarkovChain } from '../flat/markov-chain.js';

/** A guess at the work of solving a chain, for each of its entries, until one has been solved. */
const WORK_PER_ENTRY = 12;
/** Past this many entries, each is guessed to take longer, since elimination fills the rows in. */
const FEW_ENTRIES = 1e5;
const FIRST_WORK = 3e4;
/** What a backup takes besides the work that it counts, which matters for small problems. */
const ROUND_WORK = 1500;
/** Policy iteration is expected to solve about this many more chains. */
const CHAINS_TO_COME = 3;
const BYTES_PER_ENTRY = 160;

/**
 * Where values mix slowly, solving the greedy policy's equations beats any number of backups. This
 * decides when, from how fast the span of the changes falls for the work that is put in.
 */
export class DirectSchedule {
  private last?: { readonly span: number; readonly work: number };
  private solvingWork?: number;
  /** The span before the last direct step. */
  private solvedAt = Infinity;
  private failures = 0;
  private rounds = 0;
  private firstWork?: number;

  constructor(
    private readonly budget: Meter & { readonly work: number; readonly bytesLeft: number },
  ) {}

  /** The values of the policy, if solving for them is due. @param goal For the span. */
  attempt<V>(
    chains: PolicyChains<V>,
    span: number,
    goal: number,
    rule?: DecisionRule,
  ): V | undefined {
    const { budget, last } = this;
    const work = budget.work + ROUND_WORK * ++this.rounds;
    this.firstWork ??= work;
    this.last = { span, work };
    if (
      !last ||
      span <= goal ||
      span >= last.span * 2 ||
      BYTES_PER_ENTRY * chains.entries > budget.bytesLeft
    )
      return undefined;
    const rounds = Math.log(span / goal) / Math.max(Math.log(last.span / span), 1e-3);
    const fill = Math.sqrt(Math.max(1, chains.entries / FEW_ENTRIES));
    const price =
      (this.solvingWork ?? FIRST_WORK + WORK_PER_ENTRY * chains.entries * fill) *
      2 ** this.failures;
    // A span also falls slowly while the policy is far off, so backups first get as much work as a chain takes.
    if (rounds * (work - last.work) < CHAINS_TO_COME * price || work - this.firstWork < price)
      return undefined;
    // Rounding may keep the span from falling, and then solving again is of no use.
    this.failures = span < this.solvedAt ? 0 : this.failures + 1;
    this.solvedAt = Math.min(this.solvedAt, span);

    const before = budget.work;
    const mdp = chains.of(rule);
    budget.spend(mdp.targets.length);
    const nodes = mdp.choiceStart.subarray(0, mdp.stateCount);
    const chain = new MarkovChain(new GraphAnalysis(mdp, budget), nodes);
    const values = new Float64Array(mdp.stateCount);
    forEachComponent(chain.components(nodes), (members) =>
      chain.evaluate(members, (node) => mdp.rewards[node], values),
    );
    this.solvingWork = budget.work - before;
    this.last = undefined;
    return chains.valuesFrom(values);
  }
}
