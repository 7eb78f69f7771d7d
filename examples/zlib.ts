// Compresses messages for a link of 20 MB/s, while the kind of data changes. The cost is the time to pack and to send.
import { constants, deflateRawSync } from 'node:zlib';
import { createRandom } from 'driftgym/core';
import { createTuner, type Chosen } from 'driftgym/tuner';

const [SIZE, BYTES_PER_MS, STAY] = [32_768, 20_000, 500];
const random = createRandom(1);
const logLine = (): string =>
  `{"user":${random.integer(40)},"path":"/api/v2/items/${random.integer(9)}/price","status":200,"cache":"hit"}\n`;
const KINDS: Record<string, () => Uint8Array> = {
  logs: () => Buffer.from(Array.from({ length: 500 }, logLine).join('')).subarray(0, SIZE),
  sensor: () => Uint8Array.from({ length: SIZE }, () => 128 + 1.5 * random.normal()),
  encrypted: () => Uint8Array.from({ length: SIZE }, () => random.integer(256)),
};
const STRATEGIES = { usual: constants.Z_DEFAULT_STRATEGY, huffman: constants.Z_HUFFMAN_ONLY, runs: constants.Z_RLE };
const settings = {
  level: { values: [0, 1, 3, 6, 9] },
  strategy: { values: ['usual', 'huffman', 'runs'] },
  chunkSize: { values: [1024, 16_384] },
} as const;

function costOf({ level, strategy, chunkSize }: Chosen<typeof settings>, message: Uint8Array): number {
  const start = performance.now();
  const { length } = deflateRawSync(message, { level, strategy: STRATEGIES[strategy], chunkSize });
  return performance.now() - start + length / BYTES_PER_MS;
}

const fixed = settings.level.values.flatMap((level) =>
  settings.strategy.values.flatMap((strategy) =>
    settings.chunkSize.values.map((chunkSize) => ({ choice: { level, strategy, chunkSize }, cost: 0 })),
  ),
);
const tuner = createTuner({ settings, goal: 'minimize' });
const stays = [...Object.keys(KINDS), ...Object.keys(KINDS)];
let tuned = 0;
for (const kind of stays) {
  const messages = Array.from({ length: 10 }, KINDS[kind]);
  for (let t = 0; t < STAY; t++) {
    const ask = tuner.ask();
    const cost = costOf(ask.settings, messages[t % 10]);
    tuner.tell(ask.id, cost);
    tuned += cost / STAY / stays.length;
    // Every fixed choice is timed alongside, on one message in 50.
    if (t % 50 === 0)
      for (const one of fixed) one.cost += (50 * costOf(one.choice, messages[t / 50])) / STAY / stays.length;
  }
  console.log(kind.padEnd(9), tuner.best()?.settings);
}

const best = fixed.reduce((a, b) => (b.cost < a.cost ? b : a));
const gain = 100 * (1 - tuned / best.cost);
console.log(
  `tuner: ${tuned.toFixed(3)} ms a message; best fixed in hindsight: ${best.cost.toFixed(3)} ms`,
  best.choice,
);
console.log(`${gain >= 0 ? 'gained' : 'lost'} ${Math.abs(gain).toFixed(1)}%`);
