import type { Formula } from '../model-file.js';
import type { Result } from './expression.js';
import type { Interpreter, Member, Weighted } from './interpreter.js';

/** A random value of a step or of the start. */
export interface Unknown {
  effect: Member<Formula>;
  values: Result[];
}

interface Drawn {
  name: string;
  values: Result[];
  /** The outcome that holds now, and then those that are still to come. */
  left: Weighted<number>[];
}

/**
 * Calls `observe` once for each way that the unknowns it reads can turn out, and gives what it saw
 * with the probability. An unknown is drawn when it is first read, so they need no order. This is a
 * depth-first search: the last one drawn moves on to its next outcome, and the others stay.
 */
export function eachOutcome<T>(
  interpreter: Interpreter,
  unknowns: ReadonlyMap<string, Unknown>,
  observe: () => T,
): Weighted<T>[] {
  const { world, reveal } = interpreter;
  const trail: Drawn[] = [];
  const show = ({ name, values, left }: Drawn) => world.set(name, values[left[0][0]]).get(name);
  interpreter.reveal = (name) => {
    const unknown = unknowns.get(name);
    if (!unknown) return undefined;
    const { effect, values } = unknown;
    const drawn = { name, values, left: interpreter.distribution(effect, values) };
    trail.push(drawn);
    return show(drawn);
  };

  const seen: Weighted<T>[] = [];
  for (;;) {
    seen.push([observe(), trail.reduce((probability, { left }) => probability * left[0][1], 1)]);
    while (trail.at(-1)?.left.length === 1) world.delete(trail.pop()!.name);
    const last = trail.at(-1);
    if (!last) break;
    last.left.shift();
    show(last);
  }
  interpreter.reveal = reveal;
  return seen;
}
