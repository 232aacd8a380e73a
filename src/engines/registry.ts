import { Registry } from '../support/registry.js';

import type { EngineDefinition, EngineSetup, RunningEngine } from './engine.js';
import { selectEngine, selectForStages, selectTable } from './selector.js';
import { SequenceCandidate } from './sequence/sequence-engine.js';
import { startSpudd } from './symbolic/spudd.js';
import { startSvi } from './symbolic/svi.js';

const ASKED_FOR = 'It was asked for';

const startSequence = (setup: EngineSetup): RunningEngine =>
  new SequenceCandidate(setup).start(ASKED_FOR);

const BUILT_IN = [
  { name: 'auto', start: selectEngine, startStages: (setup) => selectForStages(setup) },
  { name: 'diagram', start: (setup) => startSpudd(setup, `${ASKED_FOR}.`) },
  { name: 'tree', start: (setup) => startSvi(setup, `${ASKED_FOR}.`) },
  {
    name: 'table',
    start: (setup) => selectTable(setup, ASKED_FOR),
    startStages: (setup) => selectForStages(setup, ASKED_FOR),
  },
  { name: 'sequence', start: startSequence, startStages: startSequence },
] as const satisfies readonly EngineDefinition[];

export type Engine = (typeof BUILT_IN)[number]['name'];

export const ENGINES = new Registry<EngineDefinition>(BUILT_IN);
export const DEFAULT_ENGINE: Engine = 'auto';
