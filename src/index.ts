import './policy/picture.js';

export { planAsync } from './async/plan-async.js';
export { defineModel, defineRule } from './formats/define-model.js';
export type { ModelDefinition, StateOf } from './formats/model-definition.js';
export { type Matrices, type MatrixOptions, modelFromMatrices } from './formats/flat/matrices.js';
export { modelToJson } from './formats/json/writer.js';
export { parseModel, type ParseOptions } from './formats/parse-model.js';
export { parsePolicy } from './formats/policy/parse-policy.js';
export type { ParsePolicyOptions } from './formats/policy/reader.js';
export { serializePolicy } from './formats/policy/writer.js';
export type { RddlOptions } from './formats/rddl/reader.js';
export { modelToSpudd } from './formats/spudd/writer.js';
export { FmdpError, ModelError, OptionError, PolicyError, QueryError } from './support/errors.js';
export type { Decision } from './model/decision.js';
export { Model } from './model/model.js';
export type { ObjectiveName } from './model/objective.js';
export type { State, Value, Variable } from './model/variable.js';
export type { OperatorStrategy } from './engines/operator-strategy.js';
export type { Engine } from './engines/registry.js';
export type { Method } from './planning/solvers/registry.js';
export type { PlanOptions } from './planning/options.js';
export type { Progress } from './planning/result.js';
export { plan } from './planning/plan.js';
export type { PictureOptions } from './policy/picture.js';
export { Policy } from './policy/policy.js';
export { type ActionValue, actionValues } from './policy/policy-lookahead.js';
export { type PlanResult } from './planning/result.js';
export { type StartSummary } from './policy/start-summary.js';
export { StoppedError, type StopReason } from './support/stop.js';
export {
  StructuredPlaner,
  StructuredPlaner as StructuredPlanner,
} from './planning/structured-planer.js';
export { type PlotOptions, toPlot } from './render/plot/policy-plot.js';
export { type SvgOptions, toSvg } from './render/svg.js';

export { LogWriter, type LogWriterOptions } from './formats/csv/log-writer.js';
export type { Environment, Spaces, StepResult, Transition } from './problem/environment.js';
export type { SimulatedStep } from './problem/environment.js';
export type { SimulateOptions } from './simulation/options.js';
export { simulate, type SimulationResult } from './simulation/simulate.js';
export { Simulator, type SimulatorOptions } from './simulation/simulator.js';

export {
  learnFromLog,
  type LearnedFromLog,
  type LearnFromLogOptions,
} from './learning/learn-from-log.js';
export { type AgentName, AGENTS, DEFAULT_AGENT } from './learning/agents.js';
export {
  type Decider,
  EpsilonGreedyDecider,
  RandomDecider,
  RMaxDecider,
  type Situation,
} from './learning/deciders.js';
export {
  IMDDI,
  type InductionOptions,
  ITI,
  type LearnedGraph,
  type LearnedLeaf,
  type LearnedTest,
} from './learning/iti.js';
export { type Episode, learn, type LearnOptions, type LearnResult } from './learning/learn.js';
export {
  type ActionCoverage,
  type Learner,
  type LearnerOptions,
  ModelLearner,
} from './learning/model-learner.js';
export { GreedyPlaner, type Planer, type PlanerOptions } from './learning/greedy-planer.js';
export {
  AdaptiveRMaxPlaner,
  AdaptiveRMaxPlaner as AdaptiveRMaxPlanner,
  type RMaxOptions,
} from './learning/rmax-planer.js';
export { type AgentOptions, SDYNA } from './learning/sdyna.js';

export type { DecidingVariable } from './analysis/deciding-variables.js';
export { evaluate, type Evaluation } from './analysis/evaluate.js';
export type { Regret } from './analysis/regret.js';
export {
  explain,
  type ExplainedAction,
  type ExplainOptions,
  type Explanation,
} from './analysis/explain.js';
export { fit, type FitResult, type Preference } from './analysis/fit/fit.js';
export {
  sweep,
  type SweepOptions,
  type SweepResult,
  type SweepRow,
} from './analysis/sweep/sweep.js';
export type { AnalysisOptions } from './analysis/analysis-context.js';
export type { Behaviour } from './policy/fixed/behaviour.js';
export type { Rule } from './policy/fixed/rule.js';

export {
  initialDistribution,
  type ListingOptions,
  transition,
  type TransitionOptions,
} from './analysis/distributions.js';
export {
  type CommonInformation,
  Distribution,
  DistributionError,
  type Grid,
  type KernelOptions,
} from './probability/index.js';
export {
  type PolicyRule,
  policyRules,
  type RuleCondition,
  type RulesOptions,
  type RuleTable,
} from './analysis/rules/rules.js';
export { rulesToCsv } from './render/rules-csv.js';
export { rulesToMarkdown } from './render/rules-markdown.js';
export {
  forecast,
  type Forecast,
  type ForecastIntervals,
  type ForecastOptions,
  type ForecastStep,
} from './analysis/forecast/forecast.js';
export { type Report, report, type ReportOptions } from './render/report/report.js';
