import type { Chart } from '../../chart/chart.js';
import { drawChart } from '../../chart/draw.js';
import { placesOf } from '../../chart/line-chart.js';
import type { PlotSource, Point } from '../../plot/plot-source.js';
import { sliceChart } from '../../plot/slice-chart.js';
import { type Slice, type SliceAxis, sliceOf } from '../../plot/slice.js';
import { byId, element, fill } from './dom.js';

const NO_AXIS = 'none';

/** A slice of the policy through the form's state. A click on it picks another state. */
export class LivePlot {
  private readonly area = byId('plot');
  private readonly menus = ['plot-x', 'plot-y'].map((id) => byId<HTMLSelectElement>(id));
  private readonly subject = byId<HTMLSelectElement>('plot-of');
  private point?: Point;
  private width = 0;

  constructor(
    private readonly source: PlotSource,
    private axes: readonly number[],
    private readonly onPick: (point: Point) => void,
  ) {
    const names = source.dimensions.map(({ name }) => name);
    const options = (texts: string[]): Node[] => texts.map((text) => element('option', '', text));
    fill(this.subject, ...options(['action', source.hasBias ? 'bias' : 'value']));
    fill(this.menus[0], ...options(names));
    fill(this.menus[1], ...options([...names, NO_AXIS]));
    this.setAxes(axes);
    this.subject.addEventListener('input', () => this.draw());
    this.menus.forEach((menu, at) => menu.addEventListener('input', () => this.changeAxis(at)));
    new ResizeObserver(() => {
      // Drawing changes the height, which an observer may not do at once.
      if (this.area.clientWidth !== this.width) requestAnimationFrame(() => this.draw());
    }).observe(this.area);
  }

  show(point: Point): void {
    this.point = point;
    this.draw();
  }

  /** Choosing the other axis's variable swaps the two. */
  private changeAxis(changed: number): void {
    const axes = this.menus.map(({ selectedIndex }) => selectedIndex);
    if (axes[0] === axes[1]) axes[1 - changed] = this.axes[changed] ?? Infinity;
    this.setAxes(axes.filter((axis) => axis < this.source.dimensions.length));
    this.draw();
  }

  private setAxes(axes: readonly number[]): void {
    this.axes = axes;
    this.menus.forEach((menu, at) => (menu.selectedIndex = axes[at] ?? menu.length - 1));
  }

  private draw(): void {
    const { source, axes, point, area } = this;
    this.width = area.clientWidth;
    if (!point || this.width === 0) return;
    const slice = sliceOf(source, { axes, point });
    const of = this.subject.selectedIndex === 0 ? 'policy' : 'value';
    const cursor = axesOf(slice).map((axis) => nearestShown(axis, point[axis.dimension]));
    const chart = { ...sliceChart(source, slice, { of }), cursor };
    const svg = drawChart(chart, { document, width: this.width });
    svg.addEventListener('click', (event) => {
      const picked = pickedIn(svg, chart, event as MouseEvent);
      if (!picked) return;
      const next = [...point];
      axesOf(slice).forEach(
        ({ dimension, indices }, at) => (next[dimension] = indices[picked[at]]),
      );
      this.onPick(next);
    });
    area.replaceChildren(svg);
  }
}

function axesOf({ x, y }: Slice): SliceAxis[] {
  return y ? [x, y] : [x];
}

/** The value itself, unless the axis is thinned out. */
function nearestShown({ variable: { values }, indices }: SliceAxis, index: number): number {
  const placeOf = (at: number): number => (typeof values[at] === 'number' ? values[at] : at);
  return nearest(indices.map(placeOf), placeOf(index));
}

/** An index along each axis; undefined for a click beside the plot. */
function pickedIn(
  svg: ReturnType<typeof drawChart>,
  chart: Chart,
  { clientX, clientY }: MouseEvent,
): number[] | undefined {
  const toChart = (svg as SVGSVGElement).getScreenCTM()!.inverse();
  const pixel = new DOMPoint(clientX, clientY).matrixTransform(toChart);
  const [x, y] = (['x', 'y'] as const).map((name) => {
    const { range, invert } = svg.scale(name)!;
    const [from, to] = range as number[];
    return (pixel[name] - from) * (pixel[name] - to) <= 0 ? (invert!(pixel[name]) as number) : NaN;
  });
  if (Number.isNaN(x + y)) return undefined;
  if (chart.kind === 'line') return [nearest(placesOf(chart.x), x)];
  return [nearest([...chart.x.values.keys()], x), nearest([...chart.y.values.keys()], y)];
}

function nearest(places: readonly number[], target: number): number {
  const distances = places.map((place) => Math.abs(place - target));
  return distances.indexOf(Math.min(...distances));
}
