import { TupleIndex } from '../graph/tuple-index.js';

/** Keeps a packed state a small integer for the JavaScript engine. */
const WORD_BITS = 30;

/** Numbers a set of states in the order they were added. Each is packed into a few words. */
export class StateList {
  /** By variable: the word that holds it, and its lowest bit there. */
  readonly wordOf: Int32Array;
  readonly shiftOf: Int32Array;
  readonly maskOf: Int32Array;
  readonly packed: TupleIndex;
  private readonly words: Int32Array;

  constructor(readonly sizes: Int32Array) {
    this.wordOf = new Int32Array(sizes.length);
    this.shiftOf = new Int32Array(sizes.length);
    this.maskOf = new Int32Array(sizes.length);
    let word = 0;
    let shift = 0;
    sizes.forEach((size, variable) => {
      const bits = 32 - Math.clz32(size - 1);
      if (shift + bits > WORD_BITS) [word, shift] = [word + 1, 0];
      this.wordOf[variable] = word;
      this.shiftOf[variable] = shift;
      this.maskOf[variable] = (1 << bits) - 1;
      shift += bits;
    });
    this.words = new Int32Array(word + 1);
    this.packed = new TupleIndex(word + 1);
  }

  get count(): number {
    return this.packed.count;
  }

  /** Returns the state's number, whether it is new or not. */
  add(state: ArrayLike<number>): number {
    return this.packed.add(this.pack(state));
  }

  /** The state's number, or -1. */
  indexOf(state: ArrayLike<number>): number {
    return this.packed.indexOf(this.pack(state));
  }

  /** As a function of the state: 1 for members, and 0 for the rest. */
  at(state: ArrayLike<number>): number {
    return this.indexOf(state) < 0 ? 0 : 1;
  }

  valueOf(index: number, variable: number): number {
    const word = this.packed.tuples[index * this.packed.width + this.wordOf[variable]];
    return (word >> this.shiftOf[variable]) & this.maskOf[variable];
  }

  stateAt(index: number, state: Int32Array = new Int32Array(this.sizes.length)): Int32Array {
    for (let variable = 0; variable < state.length; variable++) {
      state[variable] = this.valueOf(index, variable);
    }
    return state;
  }

  private pack(state: ArrayLike<number>): Int32Array {
    const { words, wordOf, shiftOf } = this;
    for (let word = 0; word < words.length; word++) words[word] = 0;
    for (let variable = 0; variable < wordOf.length; variable++) {
      words[wordOf[variable]] |= state[variable] << shiftOf[variable];
    }
    return words;
  }
}
