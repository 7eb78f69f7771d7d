// A step of a Python agent that does nothing, against a bare round trip over the same kind of pipe.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { playEpisode } from 'driftgym';
import { MACHINE, median, publish, round, table } from './measure.js';

const [STEPS, ROUNDS] = [50_000, 9];
const ECHO = `
import sys
for line in sys.stdin.buffer:
    sys.stdout.buffer.write(line)
    sys.stdout.buffer.flush()`;
const IDLE = `
class Idle:
    def reset(self, context): self.arm = context["space"]["points"][1]
    def act(self): return self.arm
    def observe(self, action, reward): pass

make_agent = Idle`;

async function bareRoundTrip() {
  const python = spawn(process.env.DRIFTGYM_PYTHON || 'python3', ['-c', ECHO]);
  let answer;
  python.stdout.on('data', () => answer());
  const trip = () => new Promise((resolve) => ((answer = resolve), python.stdin.write('x\n')));
  await trip();
  const start = performance.now();
  for (let i = 0; i < STEPS; i++) await trip();
  python.stdin.end();
  return (1000 * (performance.now() - start)) / STEPS;
}

const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
const agent = join(folder, 'idle.py');
writeFileSync(agent, IDLE);
const step = async () => (await playEpisode({ env: `paper-v0:horizon=${STEPS}`, agent })).timing[0].microsecondsPerStep;
const rounds = [];
for (let i = 0; i < ROUNDS; i++) rounds.push([await bareRoundTrip(), await step()]);
rmSync(folder, { recursive: true });

const row = [([bare]) => bare, ([, whole]) => whole, ([bare, whole]) => whole / bare].map((of) =>
  round(median(rounds.map(of))),
);
await publish(
  'python.md',
  'bridge',
  `${table(['A bare round trip, µs', 'A whole step, µs', 'Ratio'], [row])}\n\nMedians of ${ROUNDS} rounds on ${MACHINE}.`,
);
