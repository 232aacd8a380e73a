const MOST_REMEMBERED = 2000;

/**
 * Makes a thing once for each JSON value. All properties have one seed, so they meet the same models,
 * and writing, reading and solving a model by brute force take longer than planning it.
 */
export function remembered<K, T>(make: (key: K) => T) {
  const known = new Map<string, T>();
  return (key: K) => {
    const text = JSON.stringify(key);
    if (known.size === MOST_REMEMBERED) known.clear();
    if (!known.has(text)) known.set(text, make(key));
    return known.get(text)!;
  };
}
