// The signatures of the public API as lines of text.
import { join } from 'node:path';
import ts from 'typescript';

const ENTRIES = {
  'driftgym/core': 'core',
  'driftgym/envs': 'envs',
  'driftgym/agents': 'agents',
  'driftgym/detect': 'detect',
  'driftgym/tuner': 'tuner',
  'driftgym/store': 'store',
  'driftgym/server': 'server',
  driftgym: 'cli',
};
const OPTIONS = { module: ts.ModuleKind.NodeNext, strict: true, types: [], skipLibCheck: true };
const { Class, Interface, Optional, TypeAlias, Value } = ts.SymbolFlags;

function linesOf(checker, alias) {
  const symbol = checker.getAliasedSymbol(alias);
  const { name } = alias;
  const textOf = (type, flags = 0) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation | flags);
  if (symbol.flags & Value && !(symbol.flags & Class)) return [`${name}: ${textOf(checker.getTypeOfSymbol(symbol))}`];
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const parameters = symbol.declarations[0].typeParameters?.map((one) => one.getText()).join(', ');
  const subject = parameters ? `${name}<${parameters}>` : name;
  if (symbol.flags & TypeAlias)
    return [`type ${name}`, `alias ${subject} := ${textOf(type, ts.TypeFormatFlags.InTypeAlias)}`];
  const fields = checker.getPropertiesOfType(type);
  const names = fields.map((field) => field.name + (field.flags & Optional ? '?' : '')).sort();
  return [
    symbol.flags & Interface ? `type ${name} ${names.join(' ')}`.trim() : `class ${name}`,
    ...fields.map((field) => `member ${subject}.${field.name} := ${textOf(checker.getTypeOfSymbol(field))}`),
  ];
}

/** A line for each export of a built checkout, and one for each member of an interface or a class. */
export function exportedLines(root) {
  const files = Object.values(ENTRIES).map((name) => join(root, `packages/${name}/dist/index.d.ts`));
  const program = ts.createProgram(files, OPTIONS);
  const checker = program.getTypeChecker();
  return Object.keys(ENTRIES).flatMap((entry, i) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[i])))
      .flatMap((alias) => linesOf(checker, alias).map((line) => `${entry} ${line}`))
      .sort(),
  );
}
