import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { evaluateLog, formatEvaluation } from 'driftgym';
import { createRandom } from 'driftgym/core';
import { evenSplit, returningVisitors } from '../../../bench/simulated-decisions.js';
import { folderWith } from '../../../test/helpers.js';
import { evaluate } from '../dist/estimates/evaluation.js';

const rowsBy = (length, valueAt) => Array.from({ length }, (_, row) => valueAt(row));
const judged = (lines, options) =>
  evaluateLog(join(folderWith({ 'a.csv': lines.flat().join('\n') }), 'a.csv'), options);
const verdictsOf = (decisions) =>
  evaluate(decisions, { goal: 'maximize' }).result.policies.map(({ verdict }) => verdict);
const shareFound = (runs, logOf) =>
  rowsBy(runs, (seed) => verdictsOf(logOf(seed))).filter((all) => all.includes('better')).length / runs;
/** Rows of arms that are drawn evenly. */
function drawn(arms, rewardOf, rows = 3000) {
  const random = createRandom(1);
  return rowsBy(
    rows,
    (_, arm = random.integer(arms.length)) => `${arms[arm]},${rewardOf(arm, random)},${1 / arms.length}`,
  );
}

describe('returning visitors', () => {
  it.each([
    [200, 10_000],
    [30, 3000],
  ])('make no winner of an A/A test of %i', { tags: 'slow' }, (visitors, rows) => {
    expect(shareFound(100, (seed) => returningVisitors(seed, 1, visitors, rows))).toBeLessThanOrEqual(0.05);
    expect(
      shareFound(20, (seed) => ({ ...returningVisitors(seed, 1, visitors, rows), units: undefined })),
    ).toBeGreaterThan(0.2);
  });

  it('hide no large gap', { tags: 'slow' }, () => {
    expect(shareFound(20, (seed) => returningVisitors(seed, 1.5, 4000))).toBeGreaterThan(0.9);
  });

  it.each([['user_id'], ['visitorId'], ['Customer ID'], ['who', 'who']])(
    'are found in the column %s, in any order of rows',
    async (name, unit) => {
      const { units, chosen, rewards } = returningVisitors(1, 1, 100, 3000);
      const rows = rowsBy(3000, (row) => `u${units[row]},${'AB'[chosen[row]]},${rewards[row]},0.5`);
      for (const some of [rows, rows.toSorted()]) {
        const { policies, notes } = await judged([`${name},variant,click,probability`, some], { unit });
        expect([policies[0].effectiveSamples < 101, notes]).toEqual([
          true,
          expect.arrayContaining(['the intervals go by the 100 visitors']),
        ]);
      }
    },
  );
});

it.each(['cost', 'latency_ms', 'Total Loss', 'responseTime'])('asks which way a column %s is to go', async (reward) => {
  const lines = [`arm,${reward},p`, drawn(['low', 'high'], (arm, random) => arm + random())];
  await expect(judged(lines, { reward })).rejects.toThrow(/--minimize.*--maximize/);
  const bests = [{ minimize: true }, { maximize: true }].map(
    async (goal) => (await judged(lines, { reward, ...goal })).best,
  );
  expect(await Promise.all(bests)).toEqual(['always:low', 'always:high']);
});

describe('blank rewards', () => {
  const sales = (blank, rates) => [
    'arm,reward,p',
    drawn(['a', 'b'], (arm, random) => (random() < rates[arm] ? 20 + 8 * arm : blank), 8000),
  ];
  it.each(['', 'NA'])('written as %j are named as the cause, and read with a worth', async (blank) => {
    await expect(judged(sales(blank, [0.16, 0.05]))).rejects.toThrow('--blank 0');
    const { policies, best } = await judged(sales(blank, [0.16, 0.05]), { blank: 0 });
    expect([best, ...policies.slice(2).map(({ mean }) => mean)]).toEqual([
      'always:a',
      expect.closeTo(3.2, 0),
      expect.closeTo(1.4, 0),
    ]);
  });
  it('that are few leave room for nought, and bring no advice to log more', async () => {
    const result = await judged(sales('', [0.9, 0.6]));
    expect([result.advice, result.policies[3].low < 0.6 * 28]).toEqual([undefined, true]);
    expect(formatEvaluation(result)).toContain('--blank 0');
  });
});

it.each([[['A', 'B']], [['x', 'y', 'z']]])('names the order of a log that is sorted by %j', async (arms) => {
  const lines = ['arm,reward,p', drawn(arms, (_, random) => random.integer(2)).sort()];
  await expect(judged(lines, { uniform: arms.length === 2 })).rejects.toThrow('sorted by their action');
});

it.each([[['Buy now', 'BUY NOW', 'Later']], [['1.1', '1.10', '2']], [['go', 'Go']]])(
  'names the merge of %j, with its remedy',
  async (arms) => {
    const lines = ['arm,reward,p', drawn(arms, (_, random) => random.integer(2))];
    for (const uniform of [false, true])
      await expect(judged(lines, { uniform })).rejects.toThrow(/ and .*for one.*--exact-names/);
    expect((await judged(lines, { exactNames: true })).choices).toBe(arms.length);
  },
);

it('finds a gap of 4.5 standard errors in an even split in about 9 of 10 logs', { tags: 'slow' }, () => {
  expect(shareFound(300, (seed) => evenSplit(seed, [0.03, 0.1, 0.5][seed % 3], 4.5))).toBeGreaterThan(0.87);
});

it('does not doubt the ordinary luck of a choice at its floor', { tags: 'slow' }, () => {
  const doubted = rowsBy(200, (seed) => {
    const random = createRandom(seed);
    // The favourite changes often at first, as a tuner's does.
    const favouriteAt = (row) => (row < 70 ? Math.floor(row / 10) : 3);
    const chosen = Int32Array.from({ length: 600 }, (_, row) =>
      random() < 0.1 ? random.integer(7) : favouriteAt(row),
    );
    const probabilities = Float64Array.from(chosen, (arm, row) => 0.1 / 7 + 0.9 * (arm === favouriteAt(row)));
    const choices = rowsBy(7, (arm) => ({ name: String(arm), values: [arm] }));
    const log = { ...evenSplit(seed, 0.3, 0, 600), choices, chosen, probabilities };
    return evaluate(log, { goal: 'maximize' }).result.notes.some((note) => note.includes('as often'));
  });
  expect(doubted.filter(Boolean).length).toBeLessThan(3);
});

it.each([',EUR,', '-,ms,-', 'text,$,fraction', ',count,0-1'])('leaves out the row of units %s', async (units) => {
  expect((await judged(['arm,reward,p', units, drawn(['a', 'b'], (_, random) => random.integer(9), 50)])).rows).toBe(
    50,
  );
});

it.each(['1e300', '-2E+150'])('names the limit that %s is beyond', async (cell) => {
  await expect(judged(['arm,reward,p', drawn(['a', 'b'], () => 1, 9), `a,${cell},0.5`])).rejects.toThrow(
    'at most 1e+100',
  );
});
