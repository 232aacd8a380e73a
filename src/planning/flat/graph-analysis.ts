import { ENDING_ROW, type FlatMdp } from '../../engines/sparse/flat-mdp.js';
import type { Meter } from '../../support/meter.js';
import { ComponentFinder, ENTRY_WORK, forEachComponent } from './components.js';
import { choicesWhere, countByState, everyState } from './derive.js';

export const NO_CHOICE = -1;

/** The states from which some choices can lead to an end. */
export interface Attractor {
  /** Nearest first. */
  readonly states: Int32Array;
  /** By state: the choice that is likeliest to come nearer, or `NO_CHOICE`. */
  readonly policy: Int32Array;
}

/** The largest sets of states in which a policy can stay for ever, and visit them all. */
export interface EndComponents {
  /** By choice: 1 if it stays in the component of its state. */
  readonly inner: Uint8Array;
  /** By state: one state of its component, or itself if it is in none. */
  readonly representatives: Int32Array;
}

/** For each key, a run of `items` from `starts[key]` up to `starts[key + 1]`. */
interface Index {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** For searching backwards. */
interface Inverse {
  /** By state. */
  readonly rowsInto: Index;
  /** By row. */
  readonly choicesWith: Index;
}

/**
 * What can happen in a process, whatever the probabilities are (Baier and Katoen, Principles of Model
 * Checking, 2008, section 10.6). Sets of choices are arrays of 0 and 1.
 */
export class GraphAnalysis {
  readonly finder: ComponentFinder;
  /** By choice: its state. */
  readonly owners: Int32Array;
  private inverse?: Inverse;
  private wholeAttractor?: Attractor;

  constructor(
    readonly mdp: FlatMdp,
    readonly meter: Meter,
  ) {
    this.finder = new ComponentFinder(mdp, meter);
    this.owners = runsOf(mdp.choiceStart);
  }

  all(): Uint8Array {
    return new Uint8Array(this.owners.length).fill(1);
  }

  /**
   * A breadth-first search backwards from some choices.
   * @param goals By default, those that end.
   */
  attractor(among?: Uint8Array, goals?: Uint8Array): Attractor {
    if (!among) return (this.wholeAttractor ??= this.attractor(this.all()));
    const { owners } = this;
    const { stateCount, choiceStart, choiceRow, rowStart, targets, probabilities } = this.mdp;
    const { rowsInto, choicesWith } = this.inverted();
    const policy = new Int32Array(stateCount).fill(NO_CHOICE);
    const queue = new Int32Array(stateCount);
    const isQueued = new Uint8Array(stateCount);
    const isRowSeen = new Uint8Array(rowStart.length);
    let length = 0;
    for (let choice = 0; choice < owners.length; choice++) {
      const isGoal = goals ? goals[choice] : choiceRow[choice] === ENDING_ROW;
      if (!isGoal || !among[choice] || isQueued[owners[choice]]) continue;
      isQueued[(queue[length++] = owners[choice])] = 1;
    }
    for (let head = 0; head < length; head++) {
      const state = queue[head];
      let best = NO_CHOICE;
      let most = -1;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (!among[choice]) continue;
        const row = choiceRow[choice];
        let nearer = (goals ? goals[choice] : row === ENDING_ROW) ? 2 : -1;
        for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
          if (policy[targets[entry]] !== NO_CHOICE)
            nearer = (nearer < 0 ? 0 : nearer) + probabilities[entry];
        }
        if (nearer <= most) continue;
        best = choice;
        most = nearer;
      }
      policy[state] = best;
      for (let into = rowsInto.starts[state]; into < rowsInto.starts[state + 1]; into++) {
        const row = rowsInto.items[into];
        if (isRowSeen[row]) continue;
        isRowSeen[row] = 1;
        for (let at = choicesWith.starts[row]; at < choicesWith.starts[row + 1]; at++) {
          const choice = choicesWith.items[at];
          if (among[choice] && !isQueued[owners[choice]])
            isQueued[(queue[length++] = owners[choice])] = 1;
        }
      }
    }
    this.meter.spend(3 * ENTRY_WORK * targets.length);
    return { states: queue.subarray(0, length), policy };
  }

  /** Those of some choices with which an end can be reached with probability 1. */
  surelyEnding(among: Uint8Array): Uint8Array {
    const kept = among.slice();
    for (;;) {
      const { states, policy } = this.attractor(kept.includes(0) ? kept : undefined);
      if (states.length === policy.length) return kept;
      for (let choice = 0; choice < kept.length; choice++) {
        if (policy[this.owners[choice]] === NO_CHOICE) kept[choice] = 0;
      }
      if (!this.dropMovesIntoStuck(kept)) return kept;
    }
  }

  /** The maximal end components of some choices. */
  endComponents(among: Uint8Array): EndComponents {
    const { choiceRow } = this.mdp;
    const inner = among.slice();
    for (let choice = 0; choice < inner.length; choice++) {
      if (choiceRow[choice] === ENDING_ROW) inner[choice] = 0;
    }
    const states = everyState(this.mdp);
    const representatives = states.slice();
    for (let isChanged = inner.includes(1); isChanged;) {
      isChanged = false;
      this.dropMovesIntoStuck(inner);
      forEachComponent(this.finder.find(states, inner), (members) => {
        for (let at = 0; at < members.length; at++) representatives[members[at]] = members[0];
      });
      for (let choice = 0; choice < inner.length; choice++) {
        if (!inner[choice] || this.staysWithin(choice, representatives)) continue;
        inner[choice] = 0;
        isChanged = true;
      }
    }
    return { inner, representatives };
  }

  /** Whether all successors are in the class of the choice's state; without classes, that state. */
  private staysWithin(choice: number, classes?: Int32Array): boolean {
    const { choiceRow, rowStart, targets } = this.mdp;
    const state = this.owners[choice];
    const row = choiceRow[choice];
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const target = targets[entry];
      if (classes ? classes[target] !== classes[state] : target !== state) return false;
    }
    return row !== ENDING_ROW;
  }

  /**
   * Drops the choices that may lead to a state which cannot be left, which makes more such states.
   * Without this, a long chain would lose one state in each round of the callers' searches.
   * False if it dropped none.
   */
  private dropMovesIntoStuck(kept: Uint8Array): boolean {
    const { mdp, owners } = this;
    const { rowsInto, choicesWith } = this.inverted();
    const leaves = choicesWhere(mdp, (choice) => kept[choice] === 1 && !this.staysWithin(choice));
    const waysOut = countByState(mdp, leaves);
    const stuck: number[] = [];
    for (let state = 0; state < mdp.stateCount; state++)
      if (waysOut[state] === 0) stuck.push(state);
    const isRowSeen = new Uint8Array(mdp.rowStart.length);
    let isChanged = false;
    while (stuck.length > 0) {
      const state = stuck.pop()!;
      for (let into = rowsInto.starts[state]; into < rowsInto.starts[state + 1]; into++) {
        const row = rowsInto.items[into];
        if (isRowSeen[row]) continue;
        isRowSeen[row] = 1;
        for (let at = choicesWith.starts[row]; at < choicesWith.starts[row + 1]; at++) {
          const choice = choicesWith.items[at];
          if (!leaves[choice]) continue;
          kept[choice] = leaves[choice] = 0;
          isChanged = true;
          if (--waysOut[owners[choice]] === 0) stuck.push(owners[choice]);
        }
      }
    }
    this.meter.spend(ENTRY_WORK * mdp.targets.length);
    return isChanged;
  }

  private inverted(): Inverse {
    const { stateCount, choiceRow, rowStart, targets } = this.mdp;
    if (!this.inverse) this.meter.spend(3 * ENTRY_WORK * targets.length);
    return (this.inverse ??= {
      rowsInto: indexBy(targets, stateCount, runsOf(rowStart)),
      choicesWith: indexBy(choiceRow, rowStart.length - 1),
    });
  }
}

/** For each position, the run that it lies in. */
function runsOf(starts: Int32Array): Int32Array {
  const runs = new Int32Array(starts[starts.length - 1]);
  for (let run = 0, at = 0; run + 1 < starts.length; run++) {
    for (; at < starts[run + 1]; at++) runs[at] = run;
  }
  return runs;
}

/** A counting sort of the positions, or of their labels, by key. */
function indexBy(keys: Int32Array, keyCount: number, labels?: Int32Array): Index {
  const starts = new Int32Array(keyCount + 2);
  for (let at = 0; at < keys.length; at++) starts[keys[at] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const items = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) items[starts[keys[at] + 1]++] = labels ? labels[at] : at;
  return { starts, items };
}
