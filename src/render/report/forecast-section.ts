import { listSome } from '../../support/suggestion.js';
import { isSteady } from './chart-data.js';
import { html, notes } from './html.js';
import type { ForecastCharts } from './page-data.js';
import type { Section } from './section.js';
import type { Findings } from './findings.js';
import { describeState } from './summary-section.js';
import { counted, rounded, shortCount } from '../../support/numbers.js';

const NO_FORECAST = 'There is no forecast: the work was stopped before it had one.';

export function forecastSection(findings: Findings, charts?: ForecastCharts): Section {
  const heading = { id: 'forecast', title: 'Forecast' };
  const { forecast, model } = findings;
  if (!forecast || !charts)
    return { ...heading, body: notes([NO_FORECAST]), omissions: [NO_FORECAST] };
  const steady = model.variables.filter((variable) => isSteady(variable, forecast.steps));
  const moving = model.variables.length - steady.length;
  const gaps = [
    forecast.stoppedBy && 'The forecast was stopped early.',
    charts.variables.length < moving &&
      `Only the first ${charts.variables.length} of the ${shortCount(moving)} variables that change are charted.`,
  ];
  const last = forecast.steps.at(-1)!;
  const hasFinalReward = model.parts.finalReward !== undefined && last.step === forecast.horizon;
  const body = html`<p>
      What to expect over ${counted(forecast.steps.length - 1, 'step')} under the policy,
      ${startOf(findings)}.
      ${forecast.exact ? 'The chances are exact.' : samplingOf(forecast.samples!)} Each legend gives
      the last step.
      ${hasFinalReward && `The final reward, which is not charted, averages ${rounded(last.reward)}.`}
    </p>
    ${notes(gaps)}
    <div id="forecast-charts"></div>
    <noscript>The charts need JavaScript.</noscript>
    ${
      steady.length > 0 &&
      html`<p>
        Unchanged ${forecast.exact ? 'throughout' : 'in every run'}:
        ${listSome(steady.map(({ name }) => `${name}=${forecast.steps[0].variables[name].mode()}`))}.
      </p>`
    }`;
  return { ...heading, body, omissions: gaps };
}

function startOf({ model, start, startKind }: Findings): string {
  if (startKind === 'initial') return "from the model's start";
  if (startKind === 'given')
    return `from ${describeState(model.parts.signature.space.decode(start))}`;
  return 'from a state picked at random, since the model names no start';
}

/** The margin is that of an even chance, which has the widest. */
function samplingOf(samples: number): string {
  const margin = Math.ceil(98 / Math.sqrt(samples));
  return (
    `The chances are sampled from ${shortCount(samples)} runs; with 95% confidence, each is within ` +
    `${counted(margin, 'percentage point')}.`
  );
}
