import { FmdpError } from '../../src/index.js';
import { Random } from '../../src/probability/random.js';

const SEED = Number(process.env.PROPERTY_SEED ?? 20_240_229);
const RUNS_FACTOR = Number(process.env.PROPERTY_RUNS_FACTOR ?? 1);
const MOST_KEPT = 500;
const TOKEN = /(?:[\p{L}\d_]|(?<!\.)\.(?!\.))+|\s+|[^]/gu;

const TROUBLE = [
  ...['0', '-0', '-1', '1', '2', '0.5', '1e-320', '1e308', '1e999', '4294967296', '1000000000000'],
  ...['NaN', 'Infinity', 'null', 'true', '__proto__', 'constructor', 'toString', 'é', 'e\u0301'],
  ...[
    '',
    '""',
    '[]',
    '{}',
    '()',
    '\0',
    '\r',
    '\n',
    '\u001b',
    '\ud800',
    '\u2028',
    ...'"\'\\()[]{},;:/*-',
  ],
];

export interface Fuzzing {
  /** Valid inputs to start from. */
  seeds: readonly string[];
  /** Reads a text, and uses what it gets. It may throw a `FmdpError`, and nothing else. */
  read: (text: string) => unknown;
  runs: number;
  /** Words of the format that the seeds lack. */
  words?: readonly string[];
}

/**
 * A seeded mutation fuzzer. An input that is accepted, or that gets a kind of message not seen
 * before, is mutated further. `PROPERTY_RUNS_FACTOR` and `PROPERTY_SEED` give more and other runs.
 */
export function fuzz({ seeds, read, runs, words = [] }: Fuzzing) {
  const random = new Random(SEED, 0);
  const pool = seeds.map(tokensOf);
  const dictionary = [...new Set([...pool.flat(), ...words])];
  const messages = new Set<string>();
  let accepted = 0;
  for (let run = 0; run < runs * RUNS_FACTOR; run++) {
    let tokens = random.pick(random.pick([pool, pool.slice(0, seeds.length)]));
    for (let left = random.pick([1, 1, 1, 2, 3]); left > 0; left--) {
      tokens = mutate(tokens, random, dictionary, pool);
    }
    const message = outcomeOf(read, tokens.join(''));
    if (message === undefined) accepted++;
    if ((message === undefined || !messages.has(message)) && pool.length < MOST_KEPT)
      pool.push(tokens);
    if (message !== undefined) messages.add(message);
  }
  return { accepted, kindsOfError: messages.size };
}

const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

/** A typed error's message without its names and numbers; undefined for a text that is accepted. */
function outcomeOf(read: Fuzzing['read'], text: string) {
  try {
    read(text);
    return undefined;
  } catch (error) {
    if (error instanceof FmdpError)
      return error.reason.replace(/"[^"]*"|\S*\d\S*/g, '').slice(0, 40);
    throw new Error(`No typed error for ${JSON.stringify(text)}`, { cause: error });
  }
}

function mutate(tokens: string[], random: Random, dictionary: string[], pool: string[][]) {
  if (tokens.length === 0) return [random.pick(dictionary)];
  const placeIn = (list: string[]) => random.pick([...list.keys()]);
  const at = placeIn(tokens);
  const length = random.pick([1, 1, 2, 3, 5, 8, 20]);
  const isAlike = (other: string) => kindOf(other) === kindOf(tokens[at]);
  const replace = (count: number, ...others: string[]) => tokens.toSpliced(at, count, ...others);
  const donor = random.pick(pool.filter((other) => other.length > 0));
  const from = placeIn(donor);
  return random.pick([
    // Like for like gets past the syntax, to the checks behind it.
    () => replace(1, random.pick([tokens[at], ...dictionary.filter(isAlike)])),
    () => replace(1, random.pick(tokens.filter(isAlike))),
    () => replace(1, random.pick(tokens.filter(isAlike))),
    () => replace(1, random.pick(TROUBLE)),
    () => replace(0, random.pick([...dictionary, ...TROUBLE])),
    () => replace(length),
    () => replace(0, ...tokens.slice(at, at + length)),
    () => replace(random.pick([0, length]), ...donor.slice(from, from + length)),
    () => tokens.slice(0, at),
    () => tokens.map((token) => (token === tokens[at] ? TROUBLE[at % TROUBLE.length] : token)),
  ])();
}

function kindOf(token: string) {
  return [/^[\d.]/, /^[\p{L}_]/u, /^\s/].findIndex((pattern) => pattern.test(token));
}
