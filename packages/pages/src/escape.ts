import { printable } from './text.js';

/** The colon, the dot and the at sign are escaped only where they would make a link. */
export function escapeMarkdown(text: string): string {
  return printable(text).replace(
    /[\\`*_{}[\]<>|#&~$^!@]|:(?=\/\/|\w+:)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)](?= )/gi,
    '\\$&',
  );
}

const GREEK =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega';
const SYMBOLS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '`': '\\textasciigrave{}',
  '\ufffd': '?',
  ο: 'o',
};
/** pdfLaTeX stops at these, and agents' names often have them. */
const MATHS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(GREEK.split(' ').map((name, i) => [String.fromCharCode('α'.charCodeAt(0) + i), name])),
  ...{ ϵ: 'epsilon', Γ: 'Gamma', Δ: 'Delta', Θ: 'Theta', Λ: 'Lambda', Π: 'Pi', Σ: 'Sigma', Φ: 'Phi', Ω: 'Omega' },
  ...{ '≤': 'leq', '≥': 'geq', '≈': 'approx', '∞': 'infty', '√': 'surd', ℓ: 'ell' },
};

export function escapeLatex(text: string): string {
  return printable(text).replace(/./gsu, (character, at: number, whole: string) => {
    if ('{}$&#_%'.includes(character)) return `\\${character}`;
    // At the start of a row, [ and * would belong to the \\ before it. Doubled marks would join into another.
    const joins = "-',".includes(character) && whole[at + 1] === character;
    if ('[]*'.includes(character) || joins) return `{${character}}`;
    return SYMBOLS[character] ?? (MATHS[character] ? `$\\${MATHS[character]}$` : character);
  });
}
