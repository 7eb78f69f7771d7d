import { createRandom, spread } from 'driftgym/core';

// Keeps a fading mean reward at a few points, plays the best, and a random one now and then.
export default function myAgent({ exploration = 0.1, fading = 0.3 }) {
  let points, means, random;
  const meanAt = (point) => means.get(String(point));
  return {
    name: 'my-agent',
    reset({ space, seed }) {
      [points, means, random] = [spread(space, 12), new Map(), createRandom(seed)];
    },
    // Returns a point: an array with one number for each axis.
    act() {
      if (means.size < points.length) return points[means.size];
      if (random() < exploration) return points[random.integer(points.length)];
      return points.reduce((best, point) => (meanAt(point) > meanAt(best) ? point : best));
    },
    observe(action, reward) {
      means.set(String(action), fading * reward + (1 - fading) * (meanAt(action) ?? reward));
    },
  };
}
