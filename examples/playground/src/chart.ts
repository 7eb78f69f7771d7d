type Range = readonly [number, number];
type Pair = readonly [x: number, y: number];

const MARGIN = { left: 66, right: 16, top: 24, bottom: 54 };
/** How far outside the frame the values beyond its scale are drawn. */
const OUTSIDE = 14;

function ticks([low, high]: Range, most: number): number[] {
  const rough = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)),
  );
}

const [PLAIN, COMPACT] = (['standard', 'compact'] as const).map(
  (notation) => new Intl.NumberFormat('en', { notation, useGrouping: false, maximumSignificantDigits: 5 }),
);
const formatFor = ([low, high]: Range): ((value: number) => string) =>
  (Math.max(high, -low) >= 1e4 ? COMPACT : PLAIN).format;

/** Draws one frame into an SVG element, in the data's own units. */
export class Chart {
  private readonly elements: SVGElement[] = [];
  private readonly width: number;
  private readonly height: number;

  constructor(
    private readonly svg: SVGSVGElement,
    private readonly xs: Range,
    private readonly ys: Range,
    [across, up]: readonly [x: string, y: string],
  ) {
    [this.width, this.height] = [svg.clientWidth, svg.clientHeight];
    const name = { 'text-anchor': 'middle', fill: '#1b1f23', class: 'axis' };
    this.add('text', { ...name, x: this.x((xs[0] + xs[1]) / 2), y: this.height - 3 }, across);
    this.add('text', { ...name, transform: `translate(11 ${this.y((ys[0] + ys[1]) / 2)}) rotate(-90)` }, up);
    for (const y of ticks(ys, 4)) {
      this.line(
        [
          [xs[0], y],
          [xs[1], y],
        ],
        '#e3e7eb',
        1,
      );
      this.add(
        'text',
        { x: MARGIN.left - 6, y: this.y(y) + 4, 'text-anchor': 'end', fill: '#4b545c' },
        formatFor(ys)(y),
      );
    }
    for (const x of ticks(xs, 6).filter((tick) => across !== 'arm' || Number.isInteger(tick)))
      this.add(
        'text',
        { x: this.x(x), y: this.height - 20, 'text-anchor': 'middle', fill: '#4b545c' },
        formatFor(xs)(x),
      );
  }

  private x(value: number): number {
    return MARGIN.left + ((value - this.xs[0]) / (this.xs[1] - this.xs[0])) * (this.width - MARGIN.left - MARGIN.right);
  }

  private y(value: number): number {
    const share = Math.min(Math.max((this.ys[1] - value) / (this.ys[1] - this.ys[0]), 0), 1);
    return MARGIN.top + share * (this.height - MARGIN.top - MARGIN.bottom);
  }

  private add(name: string, attributes: Record<string, string | number>, text: string = ''): void {
    const element = document.createElementNS('http://www.w3.org/2000/svg', name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    element.textContent = text;
    this.elements.push(element);
  }

  private places(points: readonly Pair[]): string[] {
    return points.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`);
  }

  line(points: readonly Pair[], stroke: string, width: number, dashes: string = 'none'): void {
    this.add('polyline', {
      points: this.places(points).join(' '),
      fill: 'none',
      stroke,
      'stroke-width': width,
      'stroke-dasharray': dashes,
    });
  }

  area(points: readonly Pair[], fill: string): void {
    this.add('polygon', { points: this.places(points).join(' '), fill, 'fill-opacity': 0.2 });
  }

  dots(points: readonly Pair[], stroke: string, size: number, opacity: number): void {
    const d = this.places(points)
      .map((place) => `M${place}h0`)
      .join('');
    this.add('path', { d, stroke, 'stroke-width': size, 'stroke-opacity': opacity, 'stroke-linecap': 'round' });
  }

  pointers(points: readonly Pair[], stroke: string, fill: string = stroke): void {
    const d = this.places(points).map((place) => `M${place}l-6,-10h12z`);
    this.add('path', { d: d.join(''), fill, stroke, 'stroke-width': 1.5 });
  }

  /** Dots for the values within the scale, and arrows outside the frame for the others, with their value if they share one. */
  samples(points: readonly Pair[], colour: string, size: number, opacity: number): void {
    const [low, high] = this.ys;
    this.dots(
      points.filter(([, y]) => y >= low && y <= high),
      colour,
      size,
      opacity,
    );
    for (const [edge, way] of [
      [high, -1],
      [low, 1],
    ]) {
      const beyond = points.filter(([, y]) => way * (edge - y) > 0);
      if (beyond.length === 0) continue;
      const at = this.y(edge) + way * OUTSIDE;
      const d = beyond.map(([x]) => `M${this.x(x).toFixed(1)},${at + 4 * way}l-5,${-8 * way}h10z`).join('');
      this.add('path', { d, fill: colour, 'fill-opacity': opacity, class: 'off-scale' });
      const value = beyond.every(([, y]) => y === beyond[0][1]) ? String(Number(beyond[0][1].toPrecision(3))) : '';
      if (points.length > 1)
        this.add(
          'text',
          { x: MARGIN.left - 6, y: at + 4, 'text-anchor': 'end', fill: colour },
          `${value}${way < 0 ? '↑' : '↓'}`,
        );
    }
  }

  show(): void {
    this.svg.replaceChildren(...this.elements);
  }
}
