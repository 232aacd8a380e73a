// A saved list is one run of bits: state after state, variable after variable, lowest bit first.
import { StateList } from '../../policy/state-list.js';
import { ensure, isIndex } from './damage.js';
import type { JsonObject } from './layout.js';
import { packArray, unpackArray } from './packed-array.js';

export function listRecord(list: StateList): JsonObject {
  const widths = widthsOf(list.sizes);
  const bytes = new Uint8Array(byteCount(list.count, widths));
  let [pending, pendingBits, at] = [0, 0, 0];
  for (let index = 0; index < list.count; index++) {
    for (let variable = 0; variable < widths.length; variable++) {
      pending |= list.valueOf(index, variable) << pendingBits;
      for (pendingBits += widths[variable]; pendingBits >= 8; pendingBits -= 8) {
        bytes[at++] = pending;
        pending >>>= 8;
      }
    }
  }
  if (pendingBits > 0) bytes[at] = pending;
  return { kind: 'list', count: list.count, states: packArray(bytes) };
}

export function readList(record: JsonObject, sizes: Int32Array, role: string): StateList {
  const widths = widthsOf(sizes);
  const bytes = unpackArray(record.states, ['uint8'], `the ${role} states`);
  const { count } = record;
  ensure(
    isIndex(count, Infinity) && bytes.length === byteCount(count, widths),
    `the list of ${role} states has the wrong length`,
  );
  const list = new StateList(sizes);
  const state = new Int32Array(sizes.length);
  let [pending, pendingBits, at] = [0, 0, 0];
  for (let index = 0; index < count; index++) {
    for (let variable = 0; variable < widths.length; variable++) {
      const width = widths[variable];
      for (; pendingBits < width; pendingBits += 8) pending |= bytes[at++] << pendingBits;
      state[variable] = pending & ((1 << width) - 1);
      ensure(state[variable] < sizes[variable], `a ${role} state has a value that is out of range`);
      pending >>>= width;
      pendingBits -= width;
    }
    ensure(list.add(state) === index, `a ${role} state is listed twice`);
  }
  return list;
}

/** The limit on a variable's size keeps a value and a byte together within 32 bits. */
function widthsOf(sizes: Int32Array): Int32Array {
  return sizes.map((size) => 32 - Math.clz32(size - 1));
}

function byteCount(states: number, widths: Int32Array): number {
  return Math.ceil((states * widths.reduce((sum, width) => sum + width, 0)) / 8);
}
