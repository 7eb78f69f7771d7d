// A browser does not say where a module's syntax or imports are wrong, so a visitor's code is checked here first.
import { parse } from 'acorn';
import { transform } from 'sucrase';
import { PROVIDED } from './provided.js';

/** A mistake in a visitor's code. */
export interface Slip {
  readonly message: string;
  readonly line?: number;
}

/** The types are taken out, and each line stays where it was. */
const withoutTypes = (source: string, keepUnusedImports: boolean): string =>
  transform(source, { transforms: ['typescript'], disableESTransforms: true, keepUnusedImports }).code;

function slipInImports(source: string): Slip | undefined {
  for (const node of parse(withoutTypes(source, true), { ecmaVersion: 'latest', sourceType: 'module', locations: true })
    .body) {
    if (node.type !== 'ImportDeclaration') continue;
    const from = String(node.source.value);
    if (!Object.hasOwn(PROVIDED, from))
      return {
        message: `"${from}" cannot be imported here, only ${Object.keys(PROVIDED).join(' and ')}`,
        line: node.loc?.start.line,
      };
    for (const one of node.specifiers) {
      const name = one.type === 'ImportSpecifier' && one.imported.type === 'Identifier' ? one.imported.name : undefined;
      // A name with a capital may be a type.
      if (name && /^[a-z]/.test(name) && !(name in PROVIDED[from]))
        return { message: `${from} has no export ${name}`, line: one.loc?.start.line };
    }
  }
  return undefined;
}

export function compile(source: string): { code: string; slip?: Slip } {
  try {
    return { code: withoutTypes(source, false), slip: slipInImports(source) };
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: { line: number } };
    return { code: '', slip: { message: `SyntaxError: ${message.replace(/ \(\d+:\d+\)$/, '')}`, line: loc?.line } };
  }
}

export const slipInWords = ({ message, line }: Slip): string => `${message}${line ? ` (line ${line})` : ''}`;
