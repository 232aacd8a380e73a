import type { Meter } from '../../graph/meter.js';
import { countMembers } from '../../graph/set-operations.js';
import type { ActionSets } from '../action-sets.js';
import { Allowance } from '../budget.js';
import { causalOrder, withOutcomes } from '../graphs/variable-order.js';
import type { StateSet } from '../policy/policy-data.js';
import type { Problem } from '../problem.js';
import { Explorer } from './explorer.js';
import { SymbolicSearch } from './symbolic-search.js';

/** Listing goes first, for some milliseconds: it is the cheaper way when the states are few. */
const FIRST_LISTING_WORK = 1e5;
const FIRST_LISTING_BYTES = 2 ** 20;
/** After some seconds, planning all states is the better bet. */
const MOST_SYMBOLIC_WORK = 5e7;

/** The states to plan. */
export interface Reach {
  /** Absent if it is all of them. */
  readonly set?: StateSet;
  readonly count: number;
}

/** Finds which states are to be planned, and refuses dead ends among them. It does no work twice. */
export class Survey {
  private readonly allStates: boolean;
  private listing?: { readonly explorer: Explorer; readonly allowance: Allowance; isDone: boolean };
  private knownOrder?: number[];
  private knownReach?: Reach;

  constructor(
    private readonly problem: Problem,
    allStates: boolean,
    private readonly actionSets: ActionSets,
    private readonly meter: Meter,
  ) {
    this.allStates = allStates || !problem.start;
  }

  /** A first order of the state variables. */
  get order(): number[] {
    return (this.knownOrder ??= causalOrder(this.problem));
  }

  reach(): Reach {
    if (this.knownReach) return this.knownReach;
    const listed = this.listing?.isDone ? this.listing.explorer : this.listIfFew();
    return (this.knownReach = listed ? this.reachOf(listed.states) : this.search());
  }

  /** The listed states, if a start leads to so few that listing them takes no time. */
  listIfFew(): Explorer | undefined {
    return this.allStates ? undefined : this.list(FIRST_LISTING_WORK, FIRST_LISTING_BYTES);
  }

  /** Goes on listing states, until all listing so far has taken this much. */
  list(mostWork = Infinity, mostBytes = Infinity): Explorer | undefined {
    if (!this.listing) {
      const allowance = new Allowance(this.meter);
      const explorer = new Explorer(this.problem, this.allStates, this.actionSets, allowance);
      this.listing = { explorer, allowance, isDone: false };
    }
    const { listing } = this;
    const { explorer, allowance } = listing;
    if (!listing.isDone && allowance.work < mostWork) {
      allowance.mostWork = mostWork;
      allowance.mostBytes = mostBytes;
      listing.isDone = allowance.attempt(() => explorer.explore()) !== undefined;
    }
    if (!listing.isDone) return undefined;
    this.knownReach = this.reachOf(explorer.states);
    return explorer;
  }

  private reachOf(set: StateSet): Reach {
    const { space } = this.problem.signature;
    if ('count' in set)
      return set.count === space.count ? { count: set.count } : { set, count: set.count };
    return set.root < 0 ? { count: space.count } : { set, count: countMembers(set, space.sizes) };
  }

  private search(): Reach {
    const { problem } = this;
    const everything = { count: problem.signature.space.count };
    const mayBeStuck = problem.actions.every(({ when }) => when);
    if (this.allStates && !mayBeStuck) return everything;
    const allowance = new Allowance(this.meter, MOST_SYMBOLIC_WORK);
    const order = withOutcomes(problem, this.order);
    const reached = this.allStates
      ? undefined
      : allowance.attempt(() => new SymbolicSearch(problem, order, allowance).reachable());
    allowance.release();
    allowance.mostWork = Infinity;
    if (mayBeStuck) new SymbolicSearch(problem, order, allowance).refuseDeadEnds(reached);
    allowance.release();
    return reached ? this.reachOf(reached) : everything;
  }
}
