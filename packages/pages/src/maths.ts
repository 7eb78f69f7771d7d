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

function lineOf({ localName, children, textContent }: MathNode): string {
  const parts = [...children].map(lineOf);
  const [base, first, second] = parts;
  const text = (textContent ?? '').replace(/[\u2061-\u2064]|\p{Variation_Selector}/gu, '');
  if (localName === 'mover' && ACCENTS.has(first.trim())) return base + ACCENTS.get(first.trim());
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
    throw new InputError(`the label ${show(label)} has maths that cannot be read: ${messageOf(cause).trim()}`, {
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
