import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PointIndex, box, createRandom, finite, grid, meanOf, resumableRandom, spread, studentStretch } from '#core';

it('puts both ends in a grid, and finds every arm again', () => {
  const axis = fc.tuple(
    fc.integer({ min: -1000, max: 1000 }),
    fc.integer({ min: 1, max: 999 }),
    fc.integer({ min: 2, max: 7 }),
  );
  fc.assert(
    fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), (axes) => {
      const [low, high] = [axes.map(([start]) => start / 7), axes.map(([start, width]) => start / 7 + width / 13)];
      const space = grid({ low, high, points: axes.map(([, , count]) => count) });
      expect([space.point(0), space.point(space.size - 1)]).toEqual([low, high]);
      for (let i = 0; i < space.size; i++) expect(space.indexOf(space.point(i))).toBe(i);
    }),
    { seed: 1, numRuns: 30 },
  );
});

it.each([grid({ low: [0], high: [1], points: 3 }), finite([[0], [1]]), box({ low: [0], high: [1] })])(
  'a $kind holds its own points and nothing else',
  (space) => {
    for (const point of [space.sample(createRandom(1)), space.nearest([9]), ...spread(space, 5)])
      expect(space.contains(point)).toBe(true);
    for (const other of [[2], [NaN], [], [0, 0], ['0'], 0, null, undefined]) expect(space.contains(other)).toBe(false);
  },
);

it('refuses bad spaces by name and value', () => {
  expect(() => grid({ low: [0, 0, 0], high: [1, 1, 1], points: 1e5 })).toThrow('at most 1000000');
  expect(() => grid({ low: [0], high: [1], points: 2.5 })).toThrow(
    'points must be a whole number from 1 to 1000000, got 2.5',
  );
  expect(() => box({ low: [1], high: [0] })).toThrow('high must be at least [1]');
  expect(() => finite([])).toThrow('number of arms');
  expect(() => finite([[1], [1]])).toThrow('0 and 1 are both [1]');
  expect(() => finite([[1], [1, 2]])).toThrow('point 1');
  expect(() => createRandom(NaN)).toThrow('seed');
});

it('gives nearby seeds unrelated streams', () => {
  expect(new Set(['1', '11', '111'].map((seed) => createRandom(seed)())).size).toBe(3);
  const firsts = Array.from({ length: 4000 }, (_, seed) => createRandom(seed)() - 0.5);
  expect(Math.abs(12 * meanOf(firsts.slice(1).map((value, i) => value * firsts[i])))).toBeLessThan(0.05);
  expect(createRandom(1, 'a')()).not.toBe(createRandom(1, 'b')());
});

it("draws normals and Student's t with the right tails", () => {
  const random = createRandom(2);
  const share = (draw, limit) => meanOf(Array.from({ length: 40_000 }, () => Number(Math.abs(draw()) > limit)));
  expect(share(random.normal, 1.96)).toBeCloseTo(0.05, 2);
  expect(share(() => random.normal() * studentStretch(random, 2), 4.303)).toBeCloseTo(0.05, 2);
  expect(share(() => random.normal() * studentStretch(random, 1), 12.706)).toBeCloseTo(0.05, 2);
});

it('resumes a stream that holds a spare normal', () => {
  const random = resumableRandom(1, '');
  random.normal();
  const copy = resumableRandom(0, '', JSON.parse(JSON.stringify(random.save())));
  expect([copy.normal(), copy()]).toEqual([random.normal(), random()]);
});

it('takes a point that has been through a 32-bit float as that point', () => {
  const prices = grid({ low: [0.1, -1e6], high: [99.9, 3e6], points: [999, 7] });
  for (const space of [prices, finite(spread(prices, 50))]) {
    for (let index = 0; index < space.size; index += 7)
      expect(space.indexOf(space.point(index).map(Math.fround))).toBe(index);
    expect(space.indexOf([0.1001, -1e6])).toBe(-1);
  }
  expect(box({ low: [0], high: [0.1] }).contains([Math.fround(0.1)])).toBe(true);
  expect(box({ low: [0], high: [0.1] }).contains([0.100001])).toBe(false);
});

it('refuses a 32-bit float that several points share', () => {
  expect(finite([[1 + 1e-9], [1 + 2e-9]]).indexOf([1])).toBe(-1);
  expect(grid({ low: [1e9 + 0.5], high: [1e9 + 10.5], points: 11 }).indexOf([1e9])).toBe(-1);
});

it('finds in a point index what a search of the list finds', () => {
  const value = fc.constantFrom(0, -0, 1, 1 + 2 ** -52, -1, 1e-300, 1e12);
  const point = fc.tuple(value, value, value);
  fc.assert(
    fc.property(fc.array(point, { maxLength: 80 }), point, (points, other) => {
      const keys = [...new Set(points.map(String))];
      const index = new PointIndex(points);
      expect(index.points.map(String)).toEqual(keys);
      for (const each of [...points, other]) expect(index.indexOf(each)).toBe(keys.indexOf(String(each)));
    }),
    { seed: 1 },
  );
});

it('tells apart points of an index whose hashes are equal', () => {
  // Among 200,000 hashes of 30 bits, about 18 pairs are equal.
  const points = Array.from({ length: 200_000 }, (_, i) => [1e12, i * 1e-15]);
  const index = new PointIndex(points);
  expect(points.filter((point, i) => index.indexOf(point) !== i).length).toBe(0);
});

it('spreads each point of a box once, where rounding leaves few', () => {
  expect(spread(box({ low: [2 ** 40], high: [2 ** 40 + 2 ** -11] }), 50)).toHaveLength(3);
});
