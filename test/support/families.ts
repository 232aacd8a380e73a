// Models of any size whose optimal values are known in closed form.

const upTo = (count: number) => [...new Array(count).keys()];
const booleans = (names: string[]) => Object.fromEntries(names.map((name) => [name, 'boolean']));

/** A signal moves one link along at each step, and pays 1 for ever once it is at the end. */
export function chain(length: number, discount: number) {
  const names = upTo(length).map((i) => `x${i}`);
  return {
    file: {
      variables: booleans(names),
      dynamics: Object.fromEntries(names.slice(1).map((x, i) => [x, `${x} || x${i}`])),
      actions: { wait: {}, send: { effects: { x0: true } } },
      reward: names.at(-1),
      discount,
    },
    /** The signal has come this far; -1 if it has not been sent. */
    stateAt: (link: number) => Object.fromEntries(names.map((name, i) => [name, i === link])),
    valueAt: (link: number) => discount ** (length - 1 - link) / (1 - discount),
  };
}

/**
 * Lamps that flicker on their own, each paying another amount, so that no two states have the same
 * value and each has them all as successors. The only choice is whether to pay 1 for nothing.
 */
export function lamps(count: number, horizon: number) {
  const names = upTo(count).map((i) => `lamp${i}`);
  const pay = (i: number) => Math.sqrt(i + 2) + Math.PI ** -i;
  // A lamp that is on is still on after t steps with the chance 1/3 + (2/3) · 0.7^t.
  const stepsOn = upTo(horizon).reduce((sum, t) => sum + 1 / 3 + (2 / 3) * 0.7 ** t, 0);
  return {
    file: {
      variables: booleans(names),
      dynamics: Object.fromEntries(names.map((x) => [x, { chance: `${x} ? 0.8 : 0.1` }])),
      actions: { waste: { cost: 1 }, watch: {} },
      reward: names.map((name, i) => `${pay(i)} * ${name}`).join(' + '),
      discount: 1,
      horizon,
    },
    allOn: Object.fromEntries(names.map((name) => [name, true])),
    valueAllOn: upTo(count).reduce((sum, i) => sum + pay(i) * stepsOn, 0),
  };
}

/** Pays for each pair that is on together, and lists all left halves before all right ones. */
export function pairs(count: number) {
  const [left, right] = ['left', 'right'].map((side) => upTo(count).map((i) => `${side}${i}`));
  return {
    file: {
      variables: booleans([...left, ...right]),
      actions: Object.fromEntries(right.map((x) => [x, { effects: { [x]: { chance: 0.5 } } }])),
      reward: left.map((x, i) => `${x} && ${right[i]}`).join(' || '),
    },
    onlyLeft: Object.fromEntries([...left, ...right].map((x) => [x, x === left[0]])),
    // V = 0.9 · (10 / 2 + V / 2)
    valueOnlyLeft: 4.5 / 0.55,
  };
}

/** Each chore has its own action and any order will do, so each state has its own set of ties. */
export function chores(count: number, horizon?: number) {
  const names = upTo(count).map((i) => `done${i}`);
  return {
    file: {
      variables: booleans(names),
      actions: Object.fromEntries(names.map((x, i) => [`do${i}`, { effects: { [x]: true } }])),
      reward: names.join(' + '),
      initial: Object.fromEntries(names.map((x, i) => [x, i === 1 ? false : { chance: 0.5 }])),
      ...(horizon && { horizon }),
    },
    allBut: (left: number[]) => Object.fromEntries(names.map((x, i) => [x, !left.includes(i)])),
  };
}

/** As `lamps`, but all pay 1, so that only their number matters. */
export function equalLamps(count: number) {
  const { variables, dynamics, actions } = lamps(count, 1).file;
  const names = Object.keys(variables);
  return {
    file: { variables, dynamics, actions, reward: names.join(' + '), discount: 0.9 },
    allOn: Object.fromEntries(names.map((name) => [name, true])),
    valueAllOn: count * (1 / 3 / (1 - 0.9) + 2 / 3 / (1 - 0.9 * 0.7)),
  };
}

/** Action i sets bit i if all earlier bits are set, and clears the later ones. All set pays 1. */
export function linear(count: number) {
  const names = upTo(count).map((i) => `x${i}`);
  const effectsOf = (i: number) =>
    Object.fromEntries(
      names.slice(i).map((x, at) => [x, at === 0 && (names.slice(0, i).join(' && ') || true)]),
    );
  return {
    file: {
      variables: booleans(names),
      actions: Object.fromEntries(names.map((_, i) => [`a${i}`, { effects: effectsOf(i) }])),
      reward: names.join(' && '),
      discount: 0.9,
    },
    firstSet: (set: number) => Object.fromEntries(names.map((x, i) => [x, i < set])),
    valueAt: (set: number) => 0.9 ** (count - set) / (1 - 0.9),
  };
}
