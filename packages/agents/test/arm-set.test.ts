import { expect, it } from 'vitest';
import { box, createRandom, finite } from '#core';
import { ArmSet } from '../dist/arms/arm-set.js';

it('counts any point as its nearest arm, in widths of each axis', () => {
  const space = box({ low: [0, -500, 0], high: [1, 500, 0.01] });
  const arms = new ArmSet(space, 40);
  const random = createRandom(1);
  for (const point of [...arms.points, ...Array.from({ length: 50 }, () => space.sample(random))]) {
    const gaps = arms.points.map((arm) =>
      Math.hypot(...[1, 1000, 0.01].map((width, i) => (arm[i] - point[i]) / width)),
    );
    expect(arms.indexOf(point)).toBe(gaps.indexOf(Math.min(...gaps)));
  }
});

it('tells apart arms whose digests agree', () => {
  const points = [
    [Math.LOG2E, 0],
    [0, 1],
  ];
  const arms = new ArmSet(finite(points), undefined);
  expect(points.map((point) => arms.indexOf(point))).toEqual([0, 1]);
});
