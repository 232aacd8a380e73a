/** What a model may ask to maximise. Only the first takes a discount or a horizon. */
export const OBJECTIVE_NAMES = ['total', 'shortest-path', 'average'] as const;
export type ObjectiveName = (typeof OBJECTIVE_NAMES)[number];
export const DEFAULT_OBJECTIVE: ObjectiveName = 'total';
