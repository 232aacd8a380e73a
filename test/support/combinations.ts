/** Every way to take one item from each list. The last list varies fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (prefixes, list) => prefixes.flatMap((prefix) => list.map((item) => [...prefix, item])),
    [[]],
  );
}

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

export const sum = (terms: readonly number[]) => terms.reduce((total, term) => total + term, 0);
