import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { listAgents } from 'driftgym/agents';
import { listEnvs } from 'driftgym/envs';
import { ROOT, driftgym } from './helpers.js';
import { brokenAmong, exportedLines, isSignature } from './signatures.js';

function presentLines() {
  const ids = [...listEnvs(), ...listAgents()].map(({ id, options }) =>
    `id ${id} ${options
      .map(({ name }) => name)
      .sort()
      .join(' ')}`.trim(),
  );
  const flags = [
    'paper',
    'compare',
    'run',
    'check',
    'detect',
    'status',
    'pin',
    'list',
    'worker',
    'docs',
    'host',
    'evaluate',
    'serve',
    'export',
    'import',
    'reset',
  ].map(
    (name) =>
      `command ${name} ${driftgym(ROOT, `${name} --help`)
        .stdout.match(/(?<=^ {2})--[\w-]+/gm)
        .sort()
        .join(' ')}`,
  );
  return [...exportedLines(ROOT), ...ids, ...flags];
}

/** A line's subject, and the fields, options or flags that it lists. */
function parse(line) {
  const [subject] = line.match(/^(\S+ (type|class) \w+|(id|command) \S+)/);
  return { subject, members: line.slice(subject.length).split(' ').filter(Boolean) };
}
const lists = (lines) => lines.filter((line) => !isSignature(line));

// The file only grows, and every line is a promise. `RECORD_API=1 npm test` appends the lines that are new.
describe('public-api.txt', () => {
  const path = join(ROOT, 'test/public-api.txt');
  const recorded = () => readFileSync(path, 'utf8').trim().split('\n');
  let present;
  beforeAll(() => void (present = presentLines()));

  it('has every export, id and flag as it is now', () => {
    const unrecorded = (known = new Set(recorded())) => present.filter((line) => !known.has(line));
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
    const members = new Map(
      lists(present)
        .map(parse)
        .map(({ subject, members }) => [subject, members]),
    );
    // What a program gives may become optional. What it is given may not.
    const has = (subject, one) =>
      members.get(subject).includes(one) ||
      (/Options$|LogRow$/.test(subject) && members.get(subject).includes(`${one}?`));
    const holds = ({ subject, members: promised }) =>
      members.has(subject) && promised.every((one) => has(subject, one));
    expect(lists(recorded()).filter((line) => !holds(parse(line)))).toEqual([]);
  });

  it('has no signature that a program can no longer rely on, and would notice one', () => {
    const broken = [
      'driftgym/agents auto: (options?: AutoOptions) => string',
      'driftgym/agents gone: () => void',
      'driftgym/core member Agent.act := (steps: number) => Point',
      'driftgym/agents member AutoOptions.without := "everything" | undefined',
      'driftgym/core alias Seed := boolean',
      'driftgym/tuner member Tuner<Settings extends Declaration = Declaration>.tell := (id: number) => Receipt',
    ];
    expect(brokenAmong([...recorded().filter(isSignature), ...broken], present, ROOT)).toEqual(broken);
  });
});
