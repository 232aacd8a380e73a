export const STATES_OPTION = [
  '--states <file>',
  'answer for each state in a JSON array of { variable: value }',
] as const;
export const JSON_OPTION = ['--json', 'print one JSON object'] as const;

/** The end of a command's help. */
export function examples(...commandLines: readonly string[]): string {
  return `\nExamples:\n${commandLines.map((line) => `  fmdp-plan ${line}`).join('\n')}`;
}
