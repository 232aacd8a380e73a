/** Each position has one right key out of three, and a wrong one starts over. Only the end pays. */
export function combinationLock(length: number, stepReward = 0) {
  const rightKey = (position: number) => (position * position + (position >> 1)) % 3;
  const press = (key: number) => ({
    effects: {
      position: {
        switch: 'position',
        cases: Object.fromEntries(
          Array.from({ length }, (_, position) => [
            position,
            rightKey(position) === key ? position + 1 : 0,
          ]),
        ),
        default: length,
      },
    },
  });
  return {
    variables: { position: { min: 0, max: length } },
    actions: { key0: press(0), key1: press(1), key2: press(2) },
    reward: `position == ${length} ? 1 : ${stepReward}`,
    initial: { position: 0 },
    discount: 0.95,
  };
}
