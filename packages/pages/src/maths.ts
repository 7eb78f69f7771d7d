// Maths in a label as a line of Unicode, which a terminal, a page, a figure and a CSV can all show.
import { parseHTML } from 'linkedom';
import { InputError, messageOf, refuse, show } from '#core';
import { partsOfLabel } from './label.js';
import { printable } from './text.js';
import temml from 'temml';

interface MathNode {
  readonly localName: string;
  readonly children: Iterable<MathNode>;
  readonly textContent: string | null;
  getAttribute(name: string): string | null;
}

const lettersOf = (plain: string, moved: string): Map<string, string> =>
  new Map([...plain].map((letter, i) => [letter, [...moved][i]]));
const LOWERED = lettersOf('0123456789+−=()aehijklmnoprstuvxβγρφχ', '₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ');
const RAISED = lettersOf(
  '0123456789+−=()abcdefghijklmnoprstuvwxyzKNT′∗',
  '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴷᴺᵀ′*',
);
const ACCENTS = lettersOf('^ˆ~˜¯‾˙→', '\u0302\u0302\u0303\u0303\u0304\u0304\u0307\u20d7');
const SPACED = /^[=<>≤≥≈≠∼∝→∈]$/;

const grouped = (text: string): string => (/^([\d.]+|.\p{M}*)$/u.test(text) ? text : `(${text})`);

function script(text: string, letters: Map<string, string>, sign: string): string {
  const moved = [...text.replaceAll(' ', '')].map((letter) => letters.get(letter));
  return moved.includes(undefined) ? sign + grouped(text) : moved.join('');
}

/** A line of text can show these. Any other would lose its meaning without a word. */
const SHOWN = /^(math|m(row|i|n|o|text|space|padded|style|sqrt|root|frac|sub|sup|subsup|under|over|underover))$/;
const STROKES: Readonly<Record<string, string>> = { top: '\u0305', bottom: '\u0332' };

function lineOf(node: MathNode): string {
  const { localName, children, textContent } = node;
  const parts = [...children].map(lineOf);
  const [base, first, second] = parts;
  const text = (textContent ?? '').replace(/[\u2061-\u2064]|\p{Variation_Selector}/gu, '');
  const stroke = localName === 'menclose' && STROKES[node.getAttribute('notation') ?? ''];
  if (stroke) return parts.join('').replace(/.\p{M}*/gu, `$&${stroke}`);
  const accent = localName === 'mover' && ACCENTS.get(first.trim());
  const isStacked =
    node.getAttribute('linethickness') !== null || (node.getAttribute('stretchy') === 'true' && /[⏞⏟]/.test(text));
  if (
    !SHOWN.test(localName) ||
    isStacked ||
    node.getAttribute('style')?.includes('border') ||
    (accent && !/^.\p{M}*$/u.test(base))
  )
    throw new Error('a label is one line of text, which has no binomials, matrices, boxes, braces or wide accents');
  if (accent) return base + accent;
  if (['msub', 'munder'].includes(localName)) return base + script(first, LOWERED, '_');
  if (['msup', 'mover'].includes(localName)) return base + script(first, RAISED, '^');
  if (['msubsup', 'munderover'].includes(localName))
    return base + script(first, LOWERED, '_') + script(second, RAISED, '^');
  if (localName === 'mfrac') return `${grouped(base)}/${grouped(first)}`;
  if (localName === 'msqrt') return `√${grouped(parts.join(''))}`;
  if (localName === 'mroot') return `${script(first, RAISED, '')}√${grouped(base)}`;
  if (localName === 'mspace') return ' ';
  // The letters of the mathematical alphabets are missing from most fonts.
  const plain = text.replace(/[\u{1d400}-\u{1d7ff}]/gu, (letter) => letter.normalize('NFKC'));
  return parts.length > 0 ? parts.join('') : SPACED.test(text) ? ` ${text} ` : plain;
}

function formulaAsText(label: string, formula: string): string {
  // It goes into a table of LaTeX or Markdown as it is.
  if (formula.trim() === '' || printable(formula) !== formula || /(?<!\\)[%&#]|\||\\\\|<[a-z/!]/i.test(formula))
    refuse('label', 'a formula', 'one line with no bare %, &, # or |, and a space after <', formula);
  try {
    const { document } = parseHTML(temml.renderToString(formula, { throwOnError: true, maxExpand: 100 }));
    return lineOf(document.documentElement).replace(/\s+/g, ' ').trim();
  } catch (cause) {
    throw new InputError(`the label ${show(label)} has maths that cannot be shown: ${messageOf(cause).trim()}`, {
      cause,
    });
  }
}

export function labelAsText(label: string): string {
  const parts = partsOfLabel(label);
  if (parts.length % 2 === 0)
    refuse('label', 'maths', 'between two dollar signs (write \\$ for the sign itself)', label);
  return parts.map((part, i) => (i % 2 === 1 ? formulaAsText(label, part) : part)).join('');
}

/** For a page, which can show any formula. One that cannot be read is shown as it was typed, in red. */
export const mathmlOf = (formula: string, displayMode: boolean): string =>
  temml.renderToString(formula, { displayMode, maxExpand: 100 });
