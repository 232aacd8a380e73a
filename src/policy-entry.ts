// The entry point `fmdp-plan/policy`: asks saved policies, and carries no planner.
import { ExactAssembler } from './formats/policy/assembler.js';
import { ANYTIME_VERSION } from './formats/policy/layout.js';
import { type ParsePolicyOptions, readPolicyText } from './formats/policy/reader.js';
import type { Policy } from './policy/policy.js';

export { Policy } from './policy/policy.js';

class NotExact extends Error {}

/**
 * Reads what `serializePolicy` wrote. An exact policy comes at once. One that is not exact needs more
 * code, which is loaded only then, and so it comes as a promise: `await` serves for both.
 */
export function parsePolicy(
  text: string,
  options: ParsePolicyOptions = {},
): Policy | Promise<Policy> {
  try {
    return readPolicyText(
      text,
      (header) => {
        if (header.version === ANYTIME_VERSION) throw new NotExact();
        return new ExactAssembler(header);
      },
      options,
    );
  } catch (error) {
    if (!(error instanceof NotExact)) throw error;
    return import('./formats/policy/parse-policy.js').then((whole) =>
      whole.parsePolicy(text, options),
    );
  }
}
