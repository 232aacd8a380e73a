// What the writer and the readers agree on. docs/policy-file.md specifies the format.
export const FORMAT = 'fmdp-plan-policy';
/** The newest, which holds anytime policies and no others. */
export const ANYTIME_VERSION = 3;

/** The line before the first stage, and the start of the line after the last. */
export const STAGES_START = '"stages":[';
export const STAGES_END = '],';

export type JsonObject = Readonly<Record<string, unknown>>;

const MARK = new RegExp(`"format"\\s*:\\s*"${FORMAT}"`);

/** Whether a text claims to be a saved policy, whole or not. */
export function hasPolicyMark(text: string): boolean {
  return MARK.test(text);
}

/** Whether a text is what the writer begins with, up to somewhere before the end of the mark. */
export function endsWithinMark(text: string): boolean {
  const start = text.slice(0, 100).replace(/\s/g, '');
  return start !== '' && `{"format":"${FORMAT}`.startsWith(start) && text.length < 100;
}
