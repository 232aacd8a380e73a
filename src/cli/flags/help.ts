// The flags that several commands have, as the arguments of Commander's `option`.
import { filePath, planNumber, positiveInteger } from './flag-values.js';

export const JSON_OPTION = ['--json', 'print one JSON object'] as const;
export const STATES_OPTION = [
  '--states <file>',
  'answer for each state in a JSON array of { variable: value }',
  filePath,
] as const;
export const POLICY_OPTION = [
  '--policy <policy>',
  'a saved policy, a rule or its file, or "random" (default: plan one)',
  filePath,
] as const;
export const STEPS_LEFT_OPTION = [
  '--steps-left <count>',
  'from 1 to the horizon, which is the default',
  positiveInteger,
] as const;
export const APPROXIMATE_OPTION = [
  '--approximate <fraction>',
  'merge values within this fraction of their range',
  planNumber('approximate'),
] as const;
export const MAX_ITERATIONS_OPTION = [
  '--max-iterations <count>',
  'the most backups',
  planNumber('maxIterations'),
] as const;
