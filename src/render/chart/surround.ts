// The title, the legend and the notes of a chart. Plot's own legends are HTML and canvas, which
// cannot stand in an SVG file.
import { rounded } from '../../support/numbers.js';
import type { Chart, Gap } from './chart.js';
import { GAP_FILLS, inkOn, type OrderedScale } from './colours.js';
import { FONT_SIZE, labelOf, textWidth, wrapped } from './labels.js';

export interface Canvas {
  readonly document: Document;
  readonly width: number;
}

export type LegendKey = { readonly label: string } & (
  | { readonly shape: 'box' | 'dot' | 'ring'; readonly colour: string; readonly code?: string }
  | { readonly shape: 'heading' }
  | { readonly shape: 'ramp'; readonly scale: OrderedScale }
);

type Attributes = Readonly<Record<string, string | number>>;

const NAMESPACE = 'http://www.w3.org/2000/svg';
const PADDING = 12;
const TITLE_SIZE = 15;
const LINE = 20;
const BOX = 14;
const RAMP = { steps: 32, stepWidth: 4 };
const HATCHES = { 'fmdp-hatched': 'M0,6L6,0', 'fmdp-crossed': 'M0,6L6,0M0,0L6,6' };

export function gapKeys(gaps: Iterable<Gap>): LegendKey[] {
  const fills = new Map([...gaps].map(({ label, fill }) => [label, GAP_FILLS[fill]]));
  return [...fills].map(([label, colour]) => ({ label, shape: 'box', colour }));
}

/** Laid out first, since the plot must leave room for it. */
export class Surround {
  /** The room that it takes above the plot, and below. */
  readonly top: number;
  readonly bottom: number;
  private readonly parts: Element[] = [];
  private readonly notes: readonly string[];

  constructor(
    private readonly canvas: Canvas,
    private readonly chart: Chart,
    keys: readonly LegendKey[],
  ) {
    const room = canvas.width - 2 * PADDING;
    let y = 0;
    for (const line of wrapped(chart.title, room / 1.1, TITLE_SIZE)) {
      this.text(line, PADDING, (y += LINE), { 'font-size': TITLE_SIZE, 'font-weight': 600 });
    }
    let x = Infinity;
    for (const key of keys) {
      const width = widthOf(key);
      if (x + width > canvas.width - PADDING) [x, y] = [PADDING, y + LINE + 3];
      this.key(key, x, y);
      x += width + BOX;
    }
    this.top = y + LINE;
    this.notes = (chart.notes ?? []).flatMap((note) => wrapped(note, room * 1.1));
    this.bottom = this.notes.length * (FONT_SIZE + 4) + PADDING / 2;
  }

  addTo<Svg extends Element>(svg: Svg, height: number): Svg {
    this.notes.forEach((line, at) =>
      this.text(line, PADDING, height - this.bottom + (at + 0.4) * (FONT_SIZE + 4), {
        opacity: 0.75,
      }),
    );
    const patterns = Object.entries(HATCHES).map(([id, d]) =>
      this.make(
        'pattern',
        { id, width: 6, height: 6, patternUnits: 'userSpaceOnUse' },
        this.make('path', { d, stroke: '#9aa1ab', 'stroke-width': 0.8 }),
      ),
    );
    svg.setAttribute('role', 'img');
    svg.setAttribute('font-size', String(FONT_SIZE));
    svg.prepend(this.make('title', {}, labelOf(this.chart.title, Infinity)));
    svg.append(
      this.make('defs', {}, ...patterns),
      this.make('g', { 'aria-label': 'legend', 'text-anchor': 'start' }, ...this.parts),
    );
    return svg;
  }

  private key(key: LegendKey, x: number, y: number): void {
    const label = labelOf(key.label);
    if (key.shape === 'heading') return this.text(`${label}:`, x, y);
    const box = { y: y - BOX / 2, height: BOX };
    if (key.shape === 'ramp') {
      const { least, most, colourOf } = key.scale;
      const [start, end] = rampTexts(key.label, key.scale);
      const left = x + textWidth(start) + 5;
      this.text(start, left - 5, y, { 'text-anchor': 'end' });
      for (let step = 0; step < RAMP.steps; step++) {
        const share = step / (RAMP.steps - 1);
        const fill = colourOf(least * (1 - share) + most * share);
        const place = { x: left + step * RAMP.stepWidth, width: RAMP.stepWidth, ...box };
        this.parts.push(this.make('rect', { ...place, fill, 'shape-rendering': 'crispEdges' }));
      }
      return this.text(end, left + RAMP.steps * RAMP.stepWidth + 5, y);
    }
    const { shape, colour, code } = key;
    const centre = { cx: x + BOX / 2, cy: y };
    const symbols = {
      box: ['rect', { x, width: BOX, ...box, fill: colour, stroke: '#8886' }],
      dot: ['circle', { ...centre, r: 2.5, fill: colour }],
      ring: ['circle', { ...centre, r: 3, fill: 'none', stroke: colour, 'stroke-width': 1.3 }],
    } as const;
    this.parts.push(this.make(symbols[shape][0], symbols[shape][1]));
    if (code) {
      this.text(code, centre.cx, y, {
        'text-anchor': 'middle',
        'font-size': 10,
        fill: inkOn(colour),
      });
    }
    this.text(label, x + BOX + 5, y);
  }

  private text(text: string, x: number, y: number, attributes: Attributes = {}): void {
    this.parts.push(this.make('text', { x, y, dy: '0.35em', ...attributes }, text));
  }

  private make(tag: string, attributes: Attributes, ...children: (Element | string)[]): Element {
    const made = this.canvas.document.createElementNS(NAMESPACE, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
    made.append(...children);
    return made;
  }
}

function rampTexts(label: string, { least, most }: OrderedScale): [start: string, end: string] {
  let digits = 5;
  while (digits < 15 && rounded(least, digits) === rounded(most, digits)) digits++;
  return [`${labelOf(label)}: ${rounded(least, digits)}`, rounded(most, digits)];
}

function widthOf(key: LegendKey): number {
  if (key.shape === 'heading') return textWidth(labelOf(key.label));
  if (key.shape !== 'ramp') return BOX + 5 + textWidth(labelOf(key.label));
  return textWidth(rampTexts(key.label, key.scale).join('')) + RAMP.steps * RAMP.stepWidth + 10;
}
