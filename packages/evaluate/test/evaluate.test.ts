import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { createRandom, meanOf } from '#core';
import { evaluateLog, formatEvaluation, openTuner } from 'driftgym';
import { LOGS, asCsv, greedy, simulateDecisions } from '../../../bench/simulated-decisions.js';
import { ROOT, driftgym, folderWith } from '../../../test/helpers.js';
import { evaluate } from '../dist/estimates/evaluation.js';
import { LowerBound, capitalOf } from '../dist/estimates/lower-bound.js';
import { requireFit } from '../dist/estimates/overlap.js';
import { workbook } from '../../tables/test/saved-files.js';

const fileWith = (content) => join(folderWith({ file: content }), 'file');
const covers = ({ low, high }, truth) => low <= truth && truth <= high;
const named = ({ policies }, name) => policies.find(({ policy }) => policy === name);
const [ADAPTIVE, THIN, , FLATTERED] = Object.values(LOGS);
const CLEAR = { chancesOf: greedy(0.2), ratesAt: () => [0.1, 0.5, 0.2] };
const SMALL = asCsv(simulateDecisions(CLEAR, 1, 1500).decisions);
const SAMPLE = join(ROOT, 'packages/store/test/samples/decisions-v1.jsonl');

describe('the intervals', () => {
  it('end where a plain product of bets reaches 1/α', () => {
    const [random, bound] = [createRandom(1), new LowerBound(0)];
    const rows = Array.from({ length: 300 }, () => [random() < 0.25 ? 4 * random() : 0, random()]);
    for (const [value, guess] of rows) bound.add(value, guess);
    const mean = bound.at(0.05);
    const wealthAt = (stake) =>
      rows.reduce(
        (wealth, [value, guess]) => wealth * (1 + stake * (value - guess)) * Math.exp(-stake * (mean - guess)),
        1,
      );
    const stakes = Array.from({ length: 14 }, (_, i) => 0.9 / 2 ** i);
    const mixed = meanOf(stakes.map((stake) => capitalOf(stake) * wealthAt(stake))) / meanOf(stakes.map(capitalOf));
    expect(mixed).toBeCloseTo(20, 4);
  });

  it.each(Object.keys(LOGS))('hold, and no honest log is refused: %s', (name) => {
    for (let seed = 0; seed < 8; seed++) {
      const { decisions, truth } = simulateDecisions(LOGS[name], seed);
      requireFit(decisions, [0, 1, 2]);
      const { policies } = evaluate(decisions, { goal: 'maximize' }).result;
      expect(
        policies.filter((one, i) => !covers(one, truth[i]) || !covers(one.difference, truth[i] - truth[0])),
      ).toEqual([]);
      if (LOGS[name] === ADAPTIVE) expect(Math.max(...policies.map(({ low, high }) => high - low))).toBeLessThan(0.12);
    }
  });

  it('call no arm the best for having been played in good times', () => {
    const { decisions } = simulateDecisions(FLATTERED, 1);
    const plain = [0, 1, 2].map((arm) =>
      meanOf([...decisions.rewards.filter((_, row) => decisions.chosen[row] === arm)]),
    );
    const { result } = evaluate(decisions, { goal: 'maximize' });
    expect([
      plain.indexOf(Math.max(...plain)),
      result.best === 'always:a',
      named(result, 'always:a').verdict === 'better',
    ]).toEqual([0, false, false]);
    expect(named(result, 'always:a').mean).toBeLessThan(named(result, 'always:c').mean);
  });

  it('rank nothing among equal arms, and say what explore would tell more', () => {
    const { result } = evaluate(simulateDecisions({ ...THIN, ratesAt: () => [0.1, 0.1, 0.1] }, 1, 2000).decisions, {
      goal: 'maximize',
    });
    expect([result.best, result.policies.filter(({ verdict }) => ['better', 'worse'].includes(verdict))]).toEqual([
      null,
      [],
    ]);
    expect(formatEvaluation(result)).toMatch(/cannot tell whether[^]*explore: 0\.2/);
  });

  it('allow for any value where a reward is missing', async () => {
    const spoilt = SMALL.replace(/(,c,[\d.]+),0$/gm, '$1,');
    expect(covers(named(await evaluateLog(fileWith(spoilt)), 'always:c'), 0.2)).toBe(true);
  });
});

describe('a table', () => {
  it('gives the best choice under either goal, with the effective samples', async () => {
    const [gains, costs] = [
      await evaluateLog(fileWith(SMALL)),
      await evaluateLog(fileWith(SMALL.replace(/,1$/gm, ',-5')), { minimize: true }),
    ];
    expect([gains.best, costs.best, named(costs, 'always:b').verdict]).toEqual(['always:b', 'always:b', 'better']);
    const weights = SMALL.trim()
      .split('\n')
      .slice(1)
      .map((line) => 1 / line.split(',')[2]);
    expect(named(gains, 'uniform').effectiveSamples).toBeCloseTo(
      (1500 * meanOf(weights) ** 2) / meanOf(weights.map((weight) => weight ** 2)),
      6,
    );
  });

  it('gives the same result however it is saved', { tags: 'slow' }, async () => {
    const [head, ...rows] = SMALL.trim()
      .split('\n')
      .map((line) => line.split(','));
    const objects = rows.map((cells) => JSON.stringify(Object.fromEntries(head.map((name, i) => [name, cells[i]]))));
    const forms = [
      iconv.encode(SMALL.replaceAll(',', ';').replaceAll(';0.', ';0,').replaceAll('\n', '\r\n'), 'utf-16'),
      gzipSync([head, ...rows.toReversed()].join('\n')),
      objects.join('\n'),
      workbook({ log: [head, ...rows] }),
      SMALL.replace(/,1$/gm, ',TRUE').replace(/,0$/gm, ',FALSE'),
    ];
    const { policies } = await evaluateLog(fileWith(SMALL));
    for (const form of forms) expect((await evaluateLog(fileWith(form))).policies).toEqual(policies);
  });

  it.each([
    ['', 'is missing'],
    ['0', 'must be above 0'],
    ['1.2', 'must be at most 1'],
    ['20', 'divide the column by 100'],
    ['20%', 'is a percentage'],
  ])('names the line of the probability %j', async (cell, rule) => {
    const lines = SMALL.split('\n');
    const text = lines.with(9, lines[9].split(',').with(2, cell).join()).join('\n');
    await expect(evaluateLog(fileWith(text))).rejects.toThrow(new RegExp(`line 10, column 3.*${rule}`));
  });

  it('names a line by which the probabilities no longer fit', async () => {
    await expect(evaluateLog(fileWith(SMALL.replace(/,0\.\d+,/g, ',0.33,')))).rejects.toThrow(
      /line \d+: the probabilities do not fit.*"b"/,
    );
    const { notes } = await evaluateLog(fileWith(SMALL.replace(/,0\.\d+,/g, ',0.9,')));
    expect(notes.join()).toMatch(/by line \d+, .* do not fit/);
  });

  it('needs probabilities, or the statement that they were equal, which is checked', async () => {
    const without = (text) => fileWith(text.replace(/,[^,\n]*(,[^,\n]*)$/gm, '$1'));
    await expect(evaluateLog(without(SMALL))).rejects.toThrow('--uniform');
    await expect(evaluateLog(without(SMALL), { uniform: true })).rejects.toThrow('do not fit');
    const even = asCsv(simulateDecisions({ ...CLEAR, chancesOf: () => [1 / 3, 1 / 3, 1 / 3] }, 1, 1500).decisions);
    expect((await evaluateLog(without(even), { uniform: true })).policies).toEqual(
      (await evaluateLog(fileWith(even))).policies,
    );
  });

  it('keeps a name as text on its page', async () => {
    const out = folderWith();
    await evaluateLog(fileWith(SMALL.replaceAll(',b,', ',<b>x</b>,')), { out });
    const html = readFileSync(join(out, 'evaluation.html'), 'utf8');
    expect([html.includes('<b>'), html.includes('always:&#60;b&#62;x')]).toEqual([false, true]);
  });
});

describe('an agent', () => {
  it('is scored with the context, where no fixed choice is better', async () => {
    const random = createRandom(1);
    const rows = Array.from({ length: 3000 }, () => {
      const [device, arm] = [random.integer(2), random.integer(2)];
      return `${['phone', 'desk'][device]},${'xy'[arm]},0.5,${Number(random() < (device === arm ? 0.7 : 0.1))}\n`;
    });
    const result = await evaluateLog(fileWith(`device,arm,p,reward\n${rows.join('')}`), {
      context: ['device'],
      agents: ['auto', 'thompson'],
    });
    expect(result.policies.map(({ verdict }) => verdict)).toEqual([
      'logged',
      'unclear',
      'better',
      'unclear',
      'unclear',
      'unclear',
    ]);
    expect(named(result, 'auto').mean).toBeGreaterThan(0.6);
  });

  it('hears only of its own choices, and no sooner than the logger did', async () => {
    const lines = readFileSync(SAMPLE, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line));
    const asks = lines.toSorted((a, b) => a.time - b.time).slice(0, -1);
    const [heard, first] = [[], JSON.stringify(lines[0].settings)];
    let now;
    const spy = () => ({
      name: 'spy',
      reset() {},
      act: ({ time }) => ((now = time), [0]),
      observe: (_, reward, { time }) => void heard.push({ time, reward, now }),
    });
    await evaluateLog(SAMPLE, { agents: [spy] });
    const isDue = ({ settings, value, delay }, row) =>
      JSON.stringify(settings) === first && value !== null && row + delay < asks.length;
    const due = asks.flatMap((ask, row) =>
      isDue(ask, row) ? { time: ask.time, reward: ask.value, now: asks[row + ask.delay].time } : [],
    );
    expect([due.length > 5, heard.toSorted((a, b) => a.time - b.time)]).toEqual([true, due]);
  });

  it('may be no oracle', () =>
    expect(evaluateLog(fileWith(SMALL), { agents: ['restart-oracle'] })).rejects.toThrow('oracle'));
});

describe("a tuner's log of format version 1", () => {
  const text = () => readFileSync(SAMPLE, 'utf8');
  it('opens whole, and leaves aside the last sale, whose silent neighbours are yet to settle', async () => {
    const values = text()
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line).value);
    const result = await evaluateLog(SAMPLE);
    expect([result.rows, result.policies[2].policy]).toEqual([values.length - 1, 'always:offer=bundle,price=10']);
    expect(result.policies[0].mean).toBeCloseTo(meanOf(values.filter((value) => value !== null)), 0);
  });

  it('may be joined with a copy, torn, packed or saved by an editor', async () => {
    const { policies } = await evaluateLog(SAMPLE);
    for (const form of [
      text() + text(),
      `${text()}{"serial":17`,
      gzipSync(text()),
      `\ufeff${text().replaceAll('\n', '\r\n')}`,
    ])
      expect((await evaluateLog(fileWith(form))).policies).toEqual(policies);
  });

  it.each([
    ['"formatVersion":1', '"formatVersion":2', 'Upgrade driftgym'],
    [/"probability":[\d.]+/, '"probability":0', 'line 2: the probability 0 must be above 0'],
    ['"reason"', 'reason', 'line 2: the decision log is damaged'],
  ])('is refused with %s as %s', (from, to, message) =>
    expect(evaluateLog(fileWith(text().replace(from, to)))).rejects.toThrow(message),
  );

  it('needs no flags', { tags: 'slow' }, () => {
    const { status, json, stderr } = driftgym(folderWith({ log: text() }), 'evaluate log --json');
    expect([status, json().policies[1].policy, stderr]).toEqual([
      0,
      'uniform',
      expect.stringContaining('evaluation.html'),
    ]);
  });
});

it.each([
  [0.9, 0.1, 0.97],
  [0.5, 0.4, 0.7],
  [0.3, 0.0005, 0.2],
])(
  'allows for asks that were never told: a rate of %f, against %f lost and %f of the rest',
  async (usual, lost, rest) => {
    const [folder, random] = [folderWith(), createRandom(1)];
    const [store, log] = [join(folder, 'journal'), join(folder, 'log')];
    const tuner = await openTuner({
      store,
      log,
      settings: { arm: { values: ['a', 'b'] } },
      goal: 'maximize',
      explore: 0.3,
      seed: 1,
    });
    const [truth, served] = [{ a: usual, b: (1 - lost) * rest }, []];
    for (let round = 0; round < 300; round++) {
      const asks = await Promise.all(Array.from({ length: 50 }, () => tuner.ask()));
      served.push(...asks.map(({ settings }) => truth[settings.arm]));
      const told = asks.filter(({ settings }) => settings.arm === 'a' || random() >= lost);
      await Promise.all(
        told.map(({ id, settings }) => tuner.tell(id, Number(random() < (settings.arm === 'a' ? usual : rest)))),
      );
    }
    await tuner.close();
    const result = await evaluateLog(log);
    for (const arm of ['a', 'b']) {
      const policy = named(result, `always:${arm}`);
      expect([covers(policy, truth[arm]), covers(policy.difference, truth[arm] - meanOf(served))]).toEqual([
        true,
        true,
      ]);
    }
    expect([named(result, 'always:a').high - named(result, 'always:a').low < 0.12, result.best === 'always:b']).toEqual(
      [true, false],
    );
  },
);
