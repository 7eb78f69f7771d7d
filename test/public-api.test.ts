import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { listAgents } from 'driftgym/agents';
import { listEnvs } from 'driftgym/envs';
import { ROOT, driftgym } from './helpers.js';

const ENTRIES = {
  'driftgym/core': 'core',
  'driftgym/envs': 'envs',
  'driftgym/agents': 'agents',
  'driftgym/detect': 'detect',
  'driftgym/tuner': 'tuner',
  driftgym: 'lab',
};

function exportedNames() {
  const files = Object.values(ENTRIES).map((name) => join(ROOT, `packages/${name}/dist/index.d.ts`));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const describe = (alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    if (symbol.flags & ts.SymbolFlags.Class) return `class ${alias.name}`;
    if (symbol.flags & ts.SymbolFlags.Value)
      return `${alias.name}: ${checker.typeToString(checker.getTypeOfSymbol(symbol), undefined, ts.TypeFormatFlags.NoTruncation)}`;
    const fields =
      symbol.flags & ts.SymbolFlags.Interface
        ? checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
        : [];
    return `type ${alias.name} ${fields
      .map(({ name, flags }) => name + (flags & ts.SymbolFlags.Optional ? '?' : ''))
      .sort()
      .join(' ')}`.trim();
  };
  return Object.keys(ENTRIES).flatMap((entry, i) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[i])))
      .map((alias) => `${entry} ${describe(alias)}`)
      .sort(),
  );
}

function presentLines() {
  const ids = [...listEnvs(), ...listAgents()].map(({ id, options }) =>
    `id ${id} ${options
      .map(({ name }) => name)
      .sort()
      .join(' ')}`.trim(),
  );
  const flags = ['paper', 'compare', 'run', 'check', 'detect', 'status', 'list', 'worker'].map(
    (name) =>
      `command ${name} ${driftgym(ROOT, `${name} --help`)
        .stdout.match(/(?<=^ {2})--[\w-]+/gm)
        .sort()
        .join(' ')}`,
  );
  return [...exportedNames(), ...ids, ...flags];
}

/** A line's subject, and the fields, options or flags that it lists. A value's signature is no such list. */
function parse(line) {
  const [subject] = line.match(/^(\S+ (type|class) \w+|(id|command) \S+|\S+ \w+:)/);
  return { subject, members: subject.endsWith(':') ? [] : line.slice(subject.length).split(' ').filter(Boolean) };
}

// The file only grows, and every line is a promise. `RECORD_API=1 npm test` appends the lines that are new.
describe('public-api.txt', () => {
  const path = join(ROOT, 'test/public-api.txt');
  const recorded = () => readFileSync(path, 'utf8').trim().split('\n');
  let present;
  beforeAll(() => void (present = presentLines()));

  it('has every export, id and flag as it is now', () => {
    const unrecorded = () => present.filter((line) => !recorded().includes(line));
    if (process.env.RECORD_API)
      appendFileSync(
        path,
        unrecorded()
          .map((line) => `${line}\n`)
          .join(''),
      );
    expect(unrecorded()).toEqual([]);
  });

  it('has nothing that has since gone', () => {
    const members = new Map(present.map(parse).map(({ subject, members }) => [subject, members]));
    // What a program gives may become optional. What it is given may not.
    const has = (subject, one) =>
      members.get(subject).includes(one) ||
      (/Options$|LogRow$/.test(subject) && members.get(subject).includes(`${one}?`));
    const holds = ({ subject, members: promised }) =>
      members.has(subject) && promised.every((one) => has(subject, one));
    expect(recorded().filter((line) => !holds(parse(line)))).toEqual([]);
  });
});
