import type { Signature } from '../model/signature.js';

/**
 * The order of all slots for an order of the state variables: each next value right below the
 * present one, and each draw or input above the variable that `readerOf` gives, or else at the top.
 */
export function slotOrder(
  signature: Signature,
  variables: readonly number[] = [...signature.variables.keys()],
  readerOf: (slot: number) => number | undefined = () => undefined,
): number[] {
  const above = new Map<number | undefined, number[]>();
  const others = [...signature.sizes.keys()].slice(2 * variables.length);
  // Inputs go first, since draws may depend on them.
  for (const slot of others.sort(
    (a, b) => Number(a < signature.firstInput) - Number(b < signature.firstInput),
  )) {
    const reader = readerOf(slot);
    above.set(reader, [...(above.get(reader) ?? []), slot]);
  }
  return [
    ...(above.get(undefined) ?? []),
    ...variables.flatMap((at) => [...(above.get(at) ?? []), at, signature.outcomeSlot(at)]),
  ];
}
