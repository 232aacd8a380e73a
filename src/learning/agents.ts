export const AGENTS = [
  'spiti',
  'spimddi',
  'rmax-tree',
  'rmax-diagram',
  'random-tree',
  'random-diagram',
] as const;
export type AgentName = (typeof AGENTS)[number];

export const DEFAULT_AGENT: AgentName = 'spiti';

/** What an agent learns and plans on, and how it explores. */
export interface Preset {
  readonly structure: 'tree' | 'diagram';
  readonly exploring: 'epsilon-greedy' | 'rmax' | 'random';
}

export const PRESETS: Readonly<Record<AgentName, Preset>> = {
  spiti: { structure: 'tree', exploring: 'epsilon-greedy' },
  spimddi: { structure: 'diagram', exploring: 'epsilon-greedy' },
  'rmax-tree': { structure: 'tree', exploring: 'rmax' },
  'rmax-diagram': { structure: 'diagram', exploring: 'rmax' },
  'random-tree': { structure: 'tree', exploring: 'random' },
  'random-diagram': { structure: 'diagram', exploring: 'random' },
};
