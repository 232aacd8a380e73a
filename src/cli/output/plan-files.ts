import type { FileContent } from '../../node/write-files.js';
import { type PictureOptions, policyDot } from '../../policy/picture.js';
import type { Policy } from '../../policy/policy.js';
import type { PlotOptions } from '../../render/plot/policy-plot.js';
import type { Meter } from '../../support/meter.js';
import { formatCount } from '../../support/numbers.js';
import type { OutputBudget } from '../../support/output-budget.js';
import { stopPhrase } from '../../support/stop.js';
import { warn } from '../runtime/standard-streams.js';
import { isStandardOutput, writeOutputs } from './outputs.js';

export interface PlanFiles {
  readonly output?: string;
  readonly rules?: string;
  /** Gives the file of `--table`, or why there is none. */
  readonly tabulate?: (budget: OutputBudget) => FileContent | string;
  readonly dot?: string;
  readonly svg?: string;
  readonly valueDot?: string;
  readonly valueSvg?: string;
  readonly plot?: string;
  readonly valuePlot?: string;
}

/** Saves the policy in any case, and its rules and pictures unless a limit stops them. Returns words on such a stop. */
export async function writePlanFiles(
  policy: Policy,
  files: PlanFiles,
  budget: OutputBudget,
  view: PlotOptions = {},
): Promise<string[]> {
  const contents: FileContent[] = [];
  const skipped: string[] = [];
  const add = async <Draft>(
    path: string,
    make: (meter: Meter) => Draft,
    finish: (draft: Draft) => Promise<string> | string = String,
  ): Promise<void> => {
    const draft = budget.attempt(make);
    if (draft === undefined) skipped.push(isStandardOutput(path) ? 'standard output' : path);
    else contents.push({ path, chunks: [await finish(draft)] });
  };

  const { output, rules } = files;
  if (output) {
    const { policyChunks } = await import('../../formats/policy/writer.js');
    contents.push({ path: output, chunks: policyChunks(policy) });
  }
  if (rules) {
    const { rulesText } = await import('./rules-file.js');
    // The tree of an anytime policy bounds its own work, and so is fitted off the clock.
    policy.shown();
    await add(rules, (meter) => rulesText(policy, rules, meter));
  }
  const pictures = [
    ['policy', files.dot, files.svg, files.plot],
    ['value', files.valueDot, files.valueSvg, files.valuePlot],
  ] as const;
  for (const [of, dot, svg, plot] of pictures) {
    if (plot) {
      const { policyChart } = await import('../../render/plot/policy-plot.js');
      const { chartToSvg } = await import('../../render/chart/chart-svg.js');
      await add(plot, (meter) => policyChart(policy, { ...view, of }, meter), chartToSvg);
    }
    if (!dot && !svg) continue;
    const shown = policy.shown({ of });
    if (dot) await add(dot, (meter) => policyDot(shown.data, { of }, meter));
    if (!svg) continue;
    const { layOut, viewingDot } = await import('../../render/svg.js');
    const onCut = (drawn: number, total: number): void => warnOfCut(svg, of, drawn, total);
    await add(svg, (meter) => viewingDot(shown, { of, onCut }, meter), layOut);
  }
  const table = files.tabulate?.(budget);
  if (typeof table === 'object') contents.push(table);
  await writeOutputs(contents);

  const remarks = typeof table === 'string' ? [`No table was written. ${table}`] : [];
  const stop = budget.stoppedBy && `${stopPhrase(budget.stoppedBy)} after planning, so`;
  if (typeof table === 'object' && table.isAbandoned!()) {
    if (isStandardOutput(table.path)) remarks.push(`${stop} the table is cut short.`);
    else skipped.push(table.path);
  }
  if (skipped.length > 0) remarks.push(`${stop} nothing was written to ${skipped.join(', ')}.`);
  if (output && remarks.length > 0) remarks[remarks.length - 1] += ' The policy itself is saved.';
  return remarks;
}

function warnOfCut(path: string, of: PictureOptions['of'], shown: number, total: number): void {
  warn([
    `${path} shows only the top ${shown} of ${formatCount(total)} nodes. ` +
      `${of === 'value' ? '--value-dot' : '--dot'} writes them all.`,
  ]);
}
