import { type ActionCoverage, type LearnerOptions, ModelLearner } from './model-learner.js';
import { checkSettings } from './settings.js';
import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { Policy } from '../policy/policy.js';
import type { LogOptions } from '../formats/csv/log-options.js';
import { type LogColumn, type LogSummary, readLog } from '../formats/csv/log-reader.js';
import { numberFinder, valuesOf } from '../formats/csv/translator.js';

export interface LearnFromLogOptions
  extends LogOptions, Pick<LearnerOptions, 'discount' | 'structure' | 'correlated'> {}

export interface LearnedFromLog extends LogSummary {
  readonly model: Model;
  /** For every state. It takes an action only where the log gives evidence for it. */
  readonly policy: Policy;
  readonly coverage: readonly ActionCoverage[];
  /** Puts each measured number of a state in its bin, so that the policy can be asked. */
  readonly stateOf: (measured: State) => State;
}

/** Learns a model from a log in CSV, and plans it. Throws an `FmdpError`. */
export function learnFromLog(text: string, options: LearnFromLogOptions = {}): LearnedFromLog {
  const { discount, structure, correlated } = options;
  checkSettings({ discount, structure, correlated }, ['discount', 'structure', 'correlated']);
  const { summary, forEach, ...spaces } = readLog(text, options);
  const learner = new ModelLearner(spaces, { discount, structure, correlated, cautious: true });
  forEach((experience) => learner.add(experience));
  return {
    ...summary,
    model: learner.model(),
    policy: learner.policy(),
    coverage: learner.coverage(),
    stateOf: binner(summary.columns),
  };
}

function binner(columns: readonly LogColumn[]): (measured: State) => State {
  const binners = new Map<string, (value: number) => State[string]>();
  for (const { name, translator } of columns) {
    if (translator.kind !== 'bins') continue;
    const [labels, find] = [valuesOf(translator), numberFinder(translator)];
    binners.set(name, (value) => labels[find(value)]);
  }
  return (measured) =>
    Object.fromEntries(
      Object.entries(measured).map(([name, value]) => {
        const isMeasured = typeof value === 'number' && !Number.isNaN(value);
        return [name, isMeasured ? (binners.get(name)?.(value) ?? value) : value];
      }),
    );
}
