import type { Model } from '../../model/model.js';
import type { State } from '../../model/variable.js';
import type { PlanResult } from '../../planning/result.js';
import { OutputBudget } from '../../support/output-budget.js';
import { stopPhrase } from '../../support/stop.js';
import { forecastCharts, thinned } from './chart-data.js';
import { convergenceSection } from './convergence-section.js';
import { dependencySection } from './dependency-section.js';
import { documentOf } from './document.js';
import { forecastSection } from './forecast-section.js';
import { notes } from './html.js';
import { packPolicy } from './pack-policy.js';
import { policySection } from './policy-section.js';
import { rulesSection } from './rules-section.js';
import type { Section } from './section.js';
import { type ReportOptions, type Findings, gatherFindings } from './findings.js';
import { summarySection } from './summary-section.js';

export type { ReportOptions } from './findings.js';

export interface Report<S extends State = State, A extends string = string> {
  /** A whole page, which needs no other file and no network. */
  readonly html: string;
  /** The plan that it tells of. */
  readonly plan: PlanResult<S, A>;
  /** Sentences on what the page leaves out or cuts short. The page says them too. */
  readonly omissions: readonly string[];
}

const MOST_CONVERGENCE_POINTS = 500;

/** Plans a model, and writes a page that shows the policy and answers for any state. */
export async function report<S extends State, A extends string>(
  model: Model<S, A>,
  options: ReportOptions<NoInfer<S>> = {},
): Promise<Report<S, A>> {
  const findings = gatherFindings(model, options);
  return writeUp(findings, new OutputBudget(options));
}

/** @internal */
export async function writeUp<S extends State, A extends string>(
  findings: Findings<S, A>,
  budget: OutputBudget,
): Promise<Report<S, A>> {
  const { model, problem, result, forecast, start } = findings;
  const { policy } = result;
  const packing = budget.attempt((meter) => packPolicy(policy, problem, meter));
  const pictured = packing
    ? await policySection(policy, packing, start)
    : stopped('policy', 'Policy', budget);
  const rules =
    budget.attempt((meter) => rulesSection(policy, meter)) ?? stopped('rules', 'Rules', budget);
  const charts = forecast && forecastCharts(forecast, model.variables);
  const sections = [
    summarySection(model, result),
    pictured,
    rules,
    forecastSection(findings, charts),
    await dependencySection(model.parts, problem),
    convergenceSection(result),
  ];
  const html = await documentOf(model, sections, {
    variables: model.variables,
    policy: result.plannedStates > 0 ? packing?.packed : undefined,
    convergence: thinned(findings.convergence, MOST_CONVERGENCE_POINTS),
    forecast: charts,
  });
  const omissions = sections.flatMap(({ omissions = [] }) => omissions.flatMap((one) => one || []));
  return { html, plan: result, omissions };
}

function stopped(id: string, title: string, { stoppedBy }: OutputBudget): Section {
  const omissions = [`${stopPhrase(stoppedBy!)} before the section "${title}" was made.`];
  return { id, title, body: notes(omissions), omissions };
}
