import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Drawn, Markup, markup } from './html.js';
import { printable } from './text.js';

const WIDTH = 520;
const FONT_SIZE = 13;
/** The size of the text in print, in points. */
const PRINTED_FONT = 7.5;
const LEGEND_ROW = 19;
/** A plot whose margins leave less room on a phone, or that would add more to its page, scrolls there instead. */
const PHONE = { width: 370, leastRoom: 130, mostLength: 150_000 };
// Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow that fades on white.
const SAFE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222'];
// Later colours are less distinct, so their lines are also dashed.
const COLOURS = [...SAFE, '#882255', '#999933', '#6a3dd1', '#8c8c8c', '#7f4f08'];
const DASHES = ['none', '7 3', '2 3'];

export interface Pen {
  readonly stroke: string;
  readonly strokeDasharray: string;
  /** In print: the outline of a marker around the origin. */
  readonly outline?: string;
}

/** How a report's figures are drawn. */
export interface Look {
  readonly axis: 'auto' | 'linear' | 'log';
  /** In pixels. */
  readonly width: number;
  readonly isPrint: boolean;
}

export const onScreen = (axis: Look['axis']): Look => ({ axis, width: WIDTH, isPrint: false });

/** Figures are laid out anew for their width, so that the text has one size in all. */
export const inPrint = (axis: Look['axis'], points: number): Look => ({
  axis,
  width: Math.round((points * FONT_SIZE) / PRINTED_FONT),
  isPrint: true,
});

export const heightOf = ({ width }: Look): number => Math.min(Math.round(0.64 * width), 320);

// Five dashes and seven markers make 35 lines that differ with no colour at all.
const PRINT_DASHES = ['none', '7 3', '2 2.5', '9 2.5 2 2.5', '4 4'];
const MARKERS = [
  'M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0',
  'M-3.2-3.2h6.4v6.4h-6.4z',
  'M0-4.5L4 3H-4z',
  'M0-4.5L4.5 0L0 4.5L-4.5 0z',
  'M0 4.5L4-3H-4z',
  'M-3.5-3.5L3.5 3.5M-3.5 3.5L3.5-3.5',
  'M-4.5 0h9M0-4.5v9',
];

function markerAt({ outline, stroke }: Pen, x: number, y: number): Markup {
  if (!outline) return markup``;
  return markup`<path transform="translate(${x.toFixed(1)},${y.toFixed(1)})" d="${outline}" fill="#fff" stroke="${stroke}" stroke-width="1.5"/>`;
}

/** The pens' markers on a few points of their lines, at other places for each line. */
export function markers(
  inserts: Markup[],
  lines: readonly { pen: Pen; points: readonly (readonly [number, number])[] }[],
): Plot.Markish {
  if (!lines.some(({ pen }) => pen.outline)) return null;
  return slot(inserts, ({ x, y }) => {
    const drawn = lines.map(({ pen, points }, line) => {
      const hop = Math.ceil(points.length / 6);
      const some = points.filter((_, i) => i % hop === Math.floor(((line + 0.5) * hop) / lines.length));
      return some.map(([across, up]) => markerAt(pen, x?.(across), y?.(up)));
    });
    return markup`${drawn}`;
  });
}

export function penOf(index: number, isPrint: boolean = false): Pen {
  const stroke = COLOURS[index % COLOURS.length];
  return isPrint
    ? { stroke, strokeDasharray: PRINT_DASHES[index % PRINT_DASHES.length], outline: MARKERS[index % MARKERS.length] }
    : { stroke, strokeDasharray: DASHES[Math.floor(index / SAFE.length) % DASHES.length] };
}

export function shorten(label: string, most: number): string {
  const characters = [...printable(label)];
  return characters.length > most
    ? `${characters.slice(0, most >> 1).join('')}…${characters.slice(1 - (most >> 1)).join('')}`
    : characters.join('');
}

/** Shortens labels so that different ones stay different: by the words in which they differ, or failing that by a number. */
export function shortenApart(labels: readonly string[], most: number): string[] {
  const plain = labels.map((label) => shorten(label, most));
  const wordsOf = (label: string): string[] => label.split(/(?<=[\s,:/])/);
  const telling = labels.map((label, i) => {
    const alike = labels.filter((other, k) => plain[k] === plain[i] && other !== label).map(wordsOf);
    if (alike.length === 0) return plain[i];
    const kept = wordsOf(label).map((word, at) => (alike.every((other) => other[at] === word) ? '…' : word));
    return shorten(kept.join('').replace(/…+/g, '…'), most);
  });
  const isShared = (i: number): boolean => telling.some((other, k) => other === telling[i] && labels[k] !== labels[i]);
  return telling.map((text, i) => (isShared(i) ? `${shorten(text, most - 4)} #${i + 1}` : text));
}

/** Plot's own legends are HTML, and would not survive in an SVG file. */
function legendOf(entries: readonly (Pen & { label: string })[], room: number): { items: Markup[]; height: number } {
  let [x, y] = [8, 12];
  const items = entries.map(({ label, ...pen }) => {
    const length = pen.outline ? 36 : 22;
    const text = shorten(label, Math.min(56, Math.floor((room - length - 12) / (0.56 * FONT_SIZE))));
    const width = length + 18 + 0.6 * FONT_SIZE * text.length;
    if (x > 8 && x + width > room) [x, y] = [8, y + LEGEND_ROW];
    const item = markup`<path d="M${x},${y}h${length}" fill="none" stroke="${pen.stroke}" stroke-dasharray="${pen.strokeDasharray}" stroke-width="${pen.outline ? 2 : 3}"/>${markerAt(pen, x + length / 2, y)}<text x="${x + length + 5}" y="${y + 4}">${text}</text>`;
    x += Math.round(width);
    return item;
  });
  return { items, height: items.length > 0 ? y + 14 : 0 };
}

/** Plot leaves some ticks of a logarithmic scale without their text, unless the axis is a mark of its own. */
function fullAxis(
  axis: (options: Plot.AxisXOptions & Plot.AxisYOptions) => Plot.Markish,
  scale: Plot.ScaleOptions = {},
): Plot.Markish {
  return scale.type === 'log' ? axis({ ticks: scale.ticks, label: scale.label, text: tickFormat }) : null;
}

type Layout = Plot.PlotOptions & { height: number };

/**
 * Draws a plot as an SVG that stands alone.
 *
 * @param inserts - Markup to put in place of the marks made by {@link slot}.
 */
export function drawPlot(
  title: string,
  options: Layout,
  legend: readonly (Pen & { label: string })[] = [],
  inserts: readonly Markup[] = [],
): Markup {
  const { text } = svgOf(title, options, legend, inserts);
  const { marginLeft = 0, marginRight = 0, x } = options;
  const fits = PHONE.width - marginLeft - marginRight >= PHONE.leastRoom && text.length <= PHONE.mostLength;
  const fewer = typeof x?.ticks === 'number' ? { ...x, ticks: Math.min(x.ticks, marginLeft > 100 ? 2 : 4) } : x;
  return new Drawn(text, () =>
    fits ? svgOf(title, { ...options, x: fewer, width: PHONE.width }, legend, inserts) : undefined,
  );
}

function svgOf(
  title: string,
  options: Layout,
  legend: readonly (Pen & { label: string })[],
  inserts: readonly Markup[],
): Markup {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const plot = Plot.plot({
    document,
    width: WIDTH,
    marginLeft: 58,
    marginTop: 28,
    marginBottom: 42,
    marginRight: 18,
    ...options,
    marks: [fullAxis(Plot.axisX, options.x), fullAxis(Plot.axisY, options.y), ...(options.marks ?? [])],
  });
  plot.querySelector('style')?.remove();
  const body = plot.innerHTML
    .replace(/ d="[^"]*"/g, (path) => path.replace(/(\.\d)\d+/g, '$1'))
    .replace(
      /<g([^>]*) data-slot="(\d+)"([^>]*?)(?:\s*\/>|><\/g>)/g,
      (_, before: string, index: string, after: string) => `<g${before}${after}>${inserts[Number(index)].text}</g>`,
    );
  const { items, height: top } = legendOf(legend, options.width ?? WIDTH);
  const [width, height] = [options.width ?? WIDTH, options.height + top];
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="${FONT_SIZE}" color="#1b1f23" fill="currentColor"><title>${title}</title><rect width="100%" height="100%" fill="#fff"/>${items}<g transform="translate(0,${top})" text-anchor="middle">${new Markup(body)}</g></svg>`;
}

/** A mark drawn by hand, once for each facet, where Plot's element for each datum would make the file too large. */
export function slot(
  inserts: Markup[],
  draw: (scales: Plot.ScaleFunctions, facet: number) => Markup,
  facets?: readonly string[],
): Plot.Markish {
  const render: Plot.RenderFunction = ([facet], scales, _values, _dimensions, { document }) => {
    const group = document.createElementNS('http://www.w3.org/2000/svg', 'g');
    group.setAttribute('data-slot', String(inserts.push(draw(scales, facet)) - 1));
    return group;
  };
  return Plot.dot(facets ?? [''], { frameAnchor: 'middle', fy: facets && ((name: string): string => name), render });
}

export function dots(
  points: readonly (readonly [number, number])[],
  colour: string,
  size: number,
  opacity: number,
): Markup {
  const path = [...new Set(points.map(([x, y]) => `M${Math.round(x)} ${Math.round(y)}h0`))].join('');
  return markup`<path d="${path}" fill="none" stroke="${colour}" stroke-width="${size}" stroke-opacity="${opacity}" stroke-linecap="round"/>`;
}

export function tickFormat(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) return value.toExponential(1);
  return size >= 1e5
    ? new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 }).format(value)
    : String(Number(value.toPrecision(6)));
}
