import type { Model } from '../../model/model.js';
import type { State } from '../../model/variable.js';
import type { PlanResult } from '../../planning/result.js';
import { forecastCharts, thinned } from './chart-data.js';
import { convergenceSection } from './convergence-section.js';
import { dependencySection } from './dependency-section.js';
import { documentOf } from './document.js';
import { forecastSection } from './forecast-section.js';
import { packPolicy } from './pack-policy.js';
import { policySection } from './policy-section.js';
import { rulesSection } from './rules-section.js';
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
  return writeUp(gatherFindings(model, options));
}

/** @internal */
export async function writeUp<S extends State, A extends string>(
  findings: Findings<S, A>,
): Promise<Report<S, A>> {
  const { model, problem, result, forecast, start } = findings;
  const packing = packPolicy(result.policy, problem);
  const charts = forecast && forecastCharts(forecast, model.variables);
  const sections = [
    summarySection(model, result),
    await policySection(result.policy, packing, start),
    rulesSection(result.policy),
    forecastSection(findings, charts),
    await dependencySection(model.parts, problem),
    convergenceSection(result),
  ];
  const html = await documentOf(model, sections, {
    variables: model.variables,
    policy: result.plannedStates > 0 ? packing.packed : undefined,
    convergence: thinned(findings.convergence, MOST_CONVERGENCE_POINTS),
    forecast: charts,
  });
  const omissions = sections.flatMap(({ omissions = [] }) => omissions.flatMap((one) => one || []));
  return { html, plan: result, omissions };
}
