import { serializePolicy } from '../../formats/policy/writer.js';
import type { Model } from '../../model/model.js';
import type { State } from '../../model/variable.js';
import type { PlanResult } from '../../planning/result.js';
import { OutputBudget } from '../../support/output-budget.js';
import { stopPhrase } from '../../support/stop.js';
import { forecastCharts, thinned } from './chart-data.js';
import { anytimeMethodSection, convergenceSection } from './convergence-section.js';
import { dependencySection } from './dependency-section.js';
import { documentOf } from './document.js';
import { forecastSection } from './forecast-section.js';
import { notes } from './html.js';
import { packPolicy, ROOM } from './pack-policy.js';
import type { PageData } from './page-data.js';
import { leadingPlot } from './plot-panel.js';
import { anytimePolicySection, plottedPolicySection, policySection } from './policy-section.js';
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
  const { model, result, forecast } = findings;
  const charts = forecast && forecastCharts(forecast, model.variables);
  const { section, method, data } = await (result.method ? anytimeParts : exactParts)(
    findings,
    budget,
  );
  const rules =
    budget.attempt((meter) => rulesSection(result.policy, meter)) ??
    stopped('rules', 'Rules', budget);
  const sections = [
    summarySection(model, result),
    section,
    rules,
    forecastSection(findings, charts),
    await dependencySection(findings.parts, findings.problem),
    method,
  ];
  const html = await documentOf(model, sections, {
    variables: model.variables,
    ...data,
    forecast: charts,
  });
  const omissions = sections.flatMap(({ omissions = [] }) => omissions.flatMap((one) => one || []));
  return { html, plan: result, omissions };
}

/** What differs with the method: the sections on the policy and on planning, and their data. */
interface MethodParts {
  readonly section: Section;
  readonly method: Section;
  readonly data: Partial<PageData>;
}

async function exactParts(
  { problem, result, start, convergence }: Findings,
  budget: OutputBudget,
): Promise<MethodParts> {
  const { policy, plannedStates } = result;
  const packing = budget.attempt((meter) => packPolicy(policy, problem!, meter));
  const plot =
    packing && plannedStates > 0
      ? budget.attempt((meter) => leadingPlot(policy, start, packing, meter))
      : undefined;
  let section: Section;
  if (plot) section = await plottedPolicySection(policy, plot, start, packing!.packed);
  else if (packing) section = await policySection(policy, packing, start);
  else section = stopped('policy', 'Policy', budget);
  return {
    section,
    method: convergenceSection(result),
    data: {
      policy: plannedStates > 0 ? packing?.packed : undefined,
      plot: plot && 'live' in plot ? plot.live : undefined,
      convergence: thinned(convergence, MOST_CONVERGENCE_POINTS),
    },
  };
}

async function anytimeParts(
  { result, start }: Findings,
  budget: OutputBudget,
): Promise<MethodParts> {
  const text = serializePolicy(result.policy);
  const fits = text.length <= ROOM;
  const plot = budget.attempt((meter) => leadingPlot(result.policy, start, undefined, meter));
  return {
    section: await (plot
      ? plottedPolicySection(result.policy, plot, start, undefined, fits)
      : anytimePolicySection(result.policy, fits, start)),
    method: anytimeMethodSection(result),
    data: fits ? { anytimePolicy: text } : {},
  };
}

function stopped(id: string, title: string, { stoppedBy }: OutputBudget): Section {
  const omissions = [`${stopPhrase(stoppedBy!)} before the section "${title}" was made.`];
  return { id, title, body: notes(omissions), omissions };
}
