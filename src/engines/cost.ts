/** What a table would take, in the units of a meter. */
export interface Cost {
  readonly setupWork: number;
  readonly backupWork: number;
  readonly backups: number;
}

export function workOf(cost: Cost | undefined): number {
  return cost ? cost.setupWork + cost.backups * cost.backupWork : Infinity;
}
