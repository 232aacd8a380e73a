// The script of a report. scripts/build-page.js bundles it, with the plotting library.
import type { PageData } from '../page-data.js';
import { convergenceChart } from './convergence-chart.js';
import { byId } from './dom.js';
import { forecastCharts } from './forecast-charts.js';
import { StateForm } from './state-form.js';
import { startViewer } from './viewer.js';

const data = JSON.parse(byId('data').textContent) as PageData;

document.querySelectorAll<HTMLElement>('.viewer').forEach(startViewer);
if (data.policy) new StateForm(data.variables, data.policy, data.plot).start();
if (data.forecast) byId('forecast-charts').append(...forecastCharts(data.forecast));
if (data.convergence) byId('convergence-chart').append(convergenceChart(data.convergence));
