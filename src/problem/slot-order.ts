import type { Signature } from '../model/signature.js';

/**
 * The order of all slots for an order of the state variables: each next value right below the
 * present one, and each draw above the variable that `readerOf` gives, or else at the top.
 */
export function slotOrder(
  signature: Signature,
  variables: readonly number[] = [...signature.variables.keys()],
  readerOf: (draw: number) => number | undefined = () => undefined,
): number[] {
  const above = new Map<number | undefined, number[]>();
  for (let draw = variables.length; draw < signature.targets.length; draw++) {
    const reader = readerOf(draw);
    above.set(reader, [...(above.get(reader) ?? []), signature.outcomeSlot(draw)]);
  }
  return [
    ...(above.get(undefined) ?? []),
    ...variables.flatMap((at) => [...(above.get(at) ?? []), at, signature.outcomeSlot(at)]),
  ];
}
