/** The arrays of a backup. */
export interface SequenceArrays {
  /** What the kernels are told of the others. */
  readonly header: Int32Array;
  /** Rows of `columns` numbers: first the next step's values, and then those of all cases. */
  readonly table: Float64Array;
  /** All operators as one matrix, whose rows and targets are rows of the table. */
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  readonly chances: Float64Array;
  readonly payoffs: Float64Array;
  /** As in `DecisionTable`, but a state's offset and a choice's add up to a cell of the table. */
  readonly menus: Int32Array;
  readonly stateOffsets: Int32Array;
  readonly stateRewards: Float64Array;
  readonly menuStarts: Int32Array;
  readonly offsets: Int32Array;
  readonly rewards: Float64Array;
  /** By state: its best choice, or −1, and the value of that. */
  readonly chosen: Int32Array;
  readonly best: Float64Array;
  /** Two, for a kernel's argument and results. */
  readonly numbers: Float64Array;
}

/** The inner loops of a sequence. Each takes the address of the header, and a range of rows or states. */
export interface SequenceKernels {
  /** Sets each row of the table to its payoff, if those are paid, plus the mean of its targets' rows. */
  sumRows(header: number, first: number, end: number): void;
  /** Sets `chosen` and `best`, from the table. */
  chooseBest(header: number, first: number, end: number): void;
  /** Sets `best` under `chosen`, summing only the one cell of the first operator that each state needs. */
  followChosen(header: number, first: number, end: number): void;
  /** The same, from a table that is complete. */
  readChosen(header: number, first: number, end: number): void;
  /** Overwrites `best` with how many choices lie within `numbers[0]` of the chosen one. */
  countTies(header: number, first: number, end: number): void;
  /** Puts `numbers[0] · best` at the top of the table, and leaves the least and the greatest change. */
  loadBest(header: number, first: number, end: number): void;
}

export const KERNEL_NAMES = [
  'sumRows',
  'chooseBest',
  'followChosen',
  'readChosen',
  'countTies',
  'loadBest',
] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];

/** The header has the addresses of these, then the number of columns, and then whether payoffs are paid. */
export const ARRAY_NAMES = [
  ...(['table', 'starts', 'targets', 'chances', 'payoffs'] as const),
  ...([
    'menus',
    'stateOffsets',
    'stateRewards',
    'menuStarts',
    'offsets',
    'rewards',
    'chosen',
    'best',
    'numbers',
  ] as const),
];
export const COLUMNS = ARRAY_NAMES.length;
export const IS_PAID = COLUMNS + 1;

/** For runtimes without WebAssembly SIMD. They add in the same order, and so give the same bits. */
export function plainKernels(arrays: SequenceArrays): SequenceKernels {
  const {
    header,
    table,
    starts,
    targets,
    chances,
    payoffs,
    menus,
    stateOffsets,
    stateRewards,
    menuStarts,
    offsets,
    rewards,
    chosen,
    best,
    numbers,
  } = arrays;
  const columns = header[COLUMNS];
  const termOf = (entry: number, column: number): number =>
    chances[entry] * table[targets[entry] * columns + column];
  const dot = (row: number, column: number): number => {
    let [even, odd] = [0, 0];
    for (let entry = starts[row]; entry < starts[row + 1]; entry += 2) {
      even += termOf(entry, column);
      if (entry + 1 < starts[row + 1]) odd += termOf(entry + 1, column);
    }
    return even + odd;
  };
  const underChosen =
    (worth: (choice: number, cell: number) => number) =>
    (_: number, first: number, end: number): void => {
      for (let state = first; state < end; state++) {
        const choice = chosen[state];
        best[state] =
          stateRewards[state] +
          (choice < 0 ? 0 : worth(choice, stateOffsets[state] + offsets[choice]));
      }
    };
  return {
    sumRows(_, first, end) {
      const inBlocks = columns - (columns % 4);
      for (let row = first; row < end; row++) {
        for (let column = 0; column < columns; column++) {
          let sum = header[IS_PAID] ? payoffs[row] : 0;
          if (column >= inBlocks) sum += dot(row, column);
          else
            for (let entry = starts[row]; entry < starts[row + 1]; entry++)
              sum += termOf(entry, column);
          table[row * columns + column] = sum;
        }
      }
    },
    chooseBest(_, first, end) {
      for (let state = first; state < end; state++) {
        const [from, to] = [menuStarts[menus[state]], menuStarts[menus[state] + 1]];
        let most = from < to ? -Infinity : 0;
        chosen[state] = -1;
        for (let choice = from; choice < to; choice++) {
          const value = rewards[choice] + table[stateOffsets[state] + offsets[choice]];
          if (value > most) [most, chosen[state]] = [value, choice];
        }
        best[state] = stateRewards[state] + most;
      }
    },
    followChosen: underChosen((choice, cell) => {
      const row = Math.floor(cell / columns);
      return rewards[choice] + payoffs[row] + dot(row, cell % columns);
    }),
    readChosen: underChosen((choice, cell) => rewards[choice] + table[cell]),
    countTies(_, first, end) {
      for (let state = first; state < end; state++) {
        if (chosen[state] < 0) continue;
        const worthOf = (choice: number): number =>
          rewards[choice] + table[stateOffsets[state] + offsets[choice]];
        const bar = worthOf(chosen[state]) - numbers[0];
        best[state] = 0;
        for (
          let choice = menuStarts[menus[state]];
          choice < menuStarts[menus[state] + 1];
          choice++
        ) {
          if (worthOf(choice) >= bar) best[state]++;
        }
      }
    },
    loadBest(_, first, end) {
      const [factor] = numbers;
      numbers.set([Infinity, -Infinity]);
      for (let state = first; state < end; state++) {
        const change = factor * best[state] - table[state];
        if (change < numbers[0]) numbers[0] = change;
        if (change > numbers[1]) numbers[1] = change;
        table[state] = factor * best[state];
      }
    },
  };
}
