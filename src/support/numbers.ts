// Numbers for people to read: in messages, on the command line and in the report.

/** Rounds to so many significant digits. */
export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** `toLocaleString` is avoided: its first call takes 20 ms. */
export function formatCount(count: number): string {
  if (count === Infinity) return 'over 1e308';
  if (count >= 1e15) return count.toExponential(2).replace('+', '');
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatValue(value: number): string {
  return String(significant(value, 8));
}

/** Never with a minus sign before zero. */
export function formatFixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

/** Short enough for a column of a table. */
export function formatAmount(amount: number): string {
  if (!Number.isFinite(amount)) return '?';
  const size = Math.abs(significant(amount, 4));
  return size >= 1e7 || (size > 0 && size < 1e-3)
    ? amount.toExponential(1)
    : String(significant(amount, 4));
}

/** Two digits, rounded up so that a bound stays true. */
export function formatBound(bound: number): string {
  if (bound === 0 || !Number.isFinite(bound)) return String(bound);
  const above = twoDigitsUp(bound);
  return above < 0.01 ? above.toExponential() : String(above);
}

export function formatDuration(seconds: number): string {
  if (seconds < 1) return `${Math.max(1, Math.round(1000 * seconds))} ms`;
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

/** Only what is impossible or sure reads 0% or 100%. */
export function formatChance(chance: number): string {
  if (chance === 0) return '0%';
  if (chance >= 1 - 1e-12) return '100%';
  if (chance < 0.0005) return '<0.1%';
  return chance >= 0.9995 ? '>99.9%' : `${(100 * chance).toFixed(1)}%`;
}

// The report has less room for a number, and so shorter forms.

export function rounded(value: number, digits: number = 6): string {
  const near = significant(value, digits);
  const isPlain = near === 0 || (Math.abs(near) >= 1e-4 && Math.abs(near) < 1e15);
  return (isPlain ? String(near) : near.toExponential()).replace('+', '');
}

export function roundedUp(bound: number): string {
  return rounded(twoDigitsUp(bound), 2);
}

export function shortCount(count: number): string {
  return formatCount(count).replace(/\.?0+e/, 'e');
}

export function percent(probability: number): string {
  if (probability > 0 && probability < 0.005) return '<1%';
  if (probability >= 0.995 && probability < 1 - 1e-9) return '>99%';
  return `${Math.round(100 * probability)}%`;
}

function twoDigitsUp(bound: number): number {
  const nearest = significant(bound, 2);
  const lastDigit = 10 ** (Math.floor(Math.log10(bound)) - 1);
  return nearest >= bound ? nearest : significant(nearest + lastDigit, 2);
}
