import type { State } from '../../model/variable.js';
import type { Policy } from '../../policy/policy.js';
import { defaultView } from '../../render/plot/default-view.js';
import { sliceText } from '../../render/plot/slice-text.js';
import type { TextTree } from '../../render/text-tree.js';
import { printable } from '../../support/printable.js';

/** A tree of so few lines is read at a glance, whatever its variables. */
const SHORT_TREE = 10;
const HINT = 'Draw it with --plot. --axes and --at choose what that shows.';

/** The policy as a grid or as ranges, if that reads better than its tree. */
export function policyGrid(policy: Policy, start?: State, tree?: TextTree): string[] | undefined {
  const isTreeWhole = tree !== undefined && !tree.isCut;
  if (isTreeWhole && tree.lines.length <= SHORT_TREE) return undefined;
  const view = defaultView(policy, start && policy.space.encode(start));
  if (!view || (isTreeWhole && !(view.isWhole && view.axes.length === 2))) return undefined;
  const { lines, fixed } = sliceText(view.source, view);
  return [fixed ? printable(`Policy at ${fixed}`) : 'Policy', ...lines, '', HINT];
}
