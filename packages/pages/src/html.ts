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

export function tableMarkup({ head, rows, words }: Table): Markup {
  // The column that names each row stays in view while the others scroll.
  const named = Number(head[0] === 'rank');
  const align = (column: number): string =>
    `${words.includes(column) ? 'word' : 'number'}${column === named ? ' name' : ''}`;
  const header = head.map((name, column) => markup`<th scope="col" class="${align(column)}">${name}</th>`);
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, column) => markup`<td class="${align(column)}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="scroll" tabindex="0"><table><thead><tr>${header}</tr></thead><tbody>${body}</tbody></table></div>`;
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
.name { box-shadow: inset -1px 0 #d0d7de; }
td.word.name { white-space: normal; min-width: 7.5rem; }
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
