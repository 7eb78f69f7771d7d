import { escapeMarkup, type Table } from './text.js';

/** Markup that is safe to include as it stands. */
export class Markup {
  constructor(readonly text: string) {}
}

/** A plot, which can be laid out again for a phone, so that its text keeps its size. */
export class Drawn extends Markup {
  constructor(
    text: string,
    readonly forPhone: () => Markup | undefined,
  ) {
    super(text);
  }
}

type Content = string | number | Markup | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  return typeof content === 'object' ? content.map(render).join('') : escapeMarkup(String(content));
}

/** A template whose values stay text, unless they are {@link Markup}. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, i) => text + render(values[i - 1]) + part));
}

/** About the characters that fit across a phone, with three for each column's padding. */
const PHONE_LINE = 46;

export function tableMarkup({ head, rows, words, leading = [] }: Table): Markup {
  // The column that names each row stays in view while the others scroll.
  const named = Number(head[0] === 'rank');
  const order = [...new Set([...leading, ...head.keys()])];
  const align = (column: number): string =>
    `${words.includes(column) ? 'word' : 'number'}${column === named ? ' name' : ''}`;
  const header = order.map((column) => markup`<th scope="col" class="${align(column)}">${head[column]}</th>`);
  const body = rows.map(
    (cells) =>
      markup`<tr>${order.map((column) => markup`<td class="${align(column)}" data-head="${head[column]}">${cells[column]}</td>`)}</tr>`,
  );
  const widths = head.map((name, column) =>
    rows.reduce(
      (most, cells) => Math.max(most, cells[column].length),
      Math.max(...name.split(' ').map(({ length }) => length)),
    ),
  );
  // On a phone, each row of a wider table becomes a card, so that nothing is off the screen.
  const kind = widths.reduce((sum, width) => sum + width + 3, 0) > PHONE_LINE ? 'cards' : 'plain';
  return markup`<div class="scroll" tabindex="0"><table class="${kind}"><thead><tr>${header}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function figureMarkup(svg: Markup, caption: string): Markup {
  const narrow = svg instanceof Drawn ? svg.forPhone() : undefined;
  const pictures = narrow
    ? markup`<div class="on-desk">${svg}</div><div class="on-phone">${narrow}</div>`
    : markup`<div class="scroll" tabindex="0">${svg}</div>`;
  return markup`<figure>${pictures}<figcaption>${caption}</figcaption></figure>`;
}

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f23; background: #fff; max-width: 72rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d0d7de; }
p, figcaption { max-width: 46rem; }
.scroll { overflow-x: auto; margin: 1rem 0; background: linear-gradient(to left, #fff 40%, #fff0) right / 4rem 100% no-repeat local, linear-gradient(to left, #0005, #0000) right / 1.2rem 100% no-repeat scroll; }
.figures > * { min-width: 0; }
.on-phone { display: none; }
.name { position: sticky; left: 0; background: #fff; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.7rem; border-bottom: 1px solid #e3e7eb; white-space: nowrap; text-align: left; }
th { white-space: normal; overflow-wrap: normal; vertical-align: bottom; }
.number { text-align: right; }
.figures { display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 28rem), 1fr)); align-items: start; }
figure { margin: 0 0 1rem; }
figure svg { width: 100%; height: auto; }
figcaption, .note { font-size: 0.85rem; color: #4b545c; }
.wide { max-width: 52rem; }
.failure, .warning { border-left: 4px solid #d55e00; padding-left: 0.7rem; }
.warning { border-color: #e69f00; }
summary { cursor: pointer; margin-bottom: 0.7rem; }
nav a { margin-right: 0.8rem; display: inline-block; }
@media (max-width: 32rem) {
.on-desk { display: none; }
.on-phone { display: block; }
.scroll svg { width: revert-layer; }
.scroll svg > rect { fill: none; }
.cards, .cards tbody { display: block; }
.cards thead, .cards td:empty { display: none; }
.cards tr { display: flex; flex-wrap: wrap; gap: 0.2rem 1.1rem; padding: 0.5rem 0; border-bottom: 1px solid #d0d7de; }
.cards td { padding: 0; border: 0; white-space: normal; text-align: left; }
.cards td:not(.name)::before { content: attr(data-head); display: block; font-size: 0.75rem; color: #4b545c; }
.cards .name { position: static; order: -1; flex-basis: 100%; font-weight: 600; }
}`;

/** One page that needs nothing from anywhere else, and runs no script. */
export function page(title: string, body: Markup, head: Markup = markup``): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
${head}<link rel="icon" href="data:,"><title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><h1>${title}</h1>${body}</body></html>
`.text;
}
