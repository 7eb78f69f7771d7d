// The signatures of the public API as lines of text, and whether a program written against a line still compiles.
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

const VALUE = /^(\S+) (\w+): (.*)$/;
const TYPE = /^(\S+) (?:member|alias) (\w+)(<.*?>)?(?:\.(\w+))? := (.*)$/;

export const isSignature = (line) => VALUE.test(line) || TYPE.test(line);

/** One line of code that compiles if the present type can stand in for the promised one. */
function probeOf(line) {
  const value = VALUE.exec(line);
  if (value) return `(now: typeof import('${value[1]}').${value[2]}): (${value[3]}) => now;`;
  const [, entry, name, parameters = '', member, promised] = TYPE.exec(line);
  const names = parameters && `<${[...parameters.matchAll(/(?:^<|, )(\w+)/g)].map((match) => match[1])}>`;
  const present = `import('${entry}').${name}${names}${member ? `['${member}']` : ''}`;
  // What a program only gives may widen. Any other type may be given or taken.
  const isGiven = /Options$|Input$|^LogRow$/.test(name);
  return `${parameters}(now: ${present}, then: ${promised}) => { now = then; ${isGiven ? '' : 'then = now;'} };`;
}

/** The promised signatures that no longer hold, beside the lines of the present build. */
export function brokenAmong(promised, present, root) {
  const changed = promised.filter((line) => !present.includes(line));
  const types = new Map(present.flatMap((line) => [...line.matchAll(/^(\S+) type (\w+)/g)].map((m) => [m[2], m[1]])));
  for (const name of ['Observable', 'OperatorFunction']) types.set(name, 'rxjs');
  const imports = [...types].map(([name, entry]) => `import type { ${name} } from '${entry}';`).join(' ');
  const [path, source] = [join(root, 'probe.ts'), [...changed.map(probeOf), imports].join('\n')];
  const host = ts.createCompilerHost(OPTIONS);
  const { getSourceFile } = host;
  host.getSourceFile = (name, version) =>
    name === path ? ts.createSourceFile(name, source, version) : getSourceFile(name, version);
  const program = ts.createProgram([path], OPTIONS, host);
  const file = program.getSourceFile(path);
  const faults = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  return [...new Set(faults.map(({ start }) => changed[file.getLineAndCharacterOfPosition(start).line] ?? imports))];
}
