import { Registry } from '../support/registry.js';
import { TableCosts } from './cost-model.js';
import type { EngineDefinition } from './engine.js';
import { selectEngine } from './selector.js';
import { startSpudd } from './symbolic/spudd.js';
import { startSvi } from './symbolic/svi.js';
import { startTable } from './table-engine.js';

const ASKED_FOR = 'It was asked for';

const BUILT_IN = [
  { name: 'auto', start: selectEngine },
  { name: 'diagram', start: (setup) => startSpudd(setup, `${ASKED_FOR}.`) },
  { name: 'tree', start: (setup) => startSvi(setup, `${ASKED_FOR}.`) },
  { name: 'table', start: (setup) => startTable(setup, new TableCosts(setup), ASKED_FOR) },
] as const satisfies readonly EngineDefinition[];

export type Engine = (typeof BUILT_IN)[number]['name'];

export const ENGINES = new Registry<EngineDefinition>(BUILT_IN);
export const DEFAULT_ENGINE: Engine = 'auto';
