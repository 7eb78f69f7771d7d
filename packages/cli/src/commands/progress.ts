import cliProgress from 'cli-progress';
import type { Progress, RunOptions } from '#lab';
import { say } from './say.js';

const BAR = { least: 8, most: 40 };

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

/** As much of the bar, the counts and the time left as fits. The time goes by the episodes played, once there are any. */
export function progressLine(
  { done, total, reused }: Progress,
  seconds: number,
  columns: number,
  unit: string = 'episodes',
): string {
  // A line that fills the last column wraps in some terminals.
  const room = columns - 1;
  const counts = `${String(done).padStart(String(total).length)}/${total}`;
  const left = done > reused ? `, ${duration((seconds * (total - done)) / (done - reused))} left` : '';
  const text = [`${counts} ${unit}${left}`, counts + left, counts].find(({ length }) => length <= room) ?? '';
  const width = Math.min(room - `${counts} ${unit}, 100 min left `.length, BAR.most);
  if (width < BAR.least) return text;
  return `${'█'.repeat(Math.round((width * done) / total)).padEnd(width, '░')} ${text}`.slice(0, room);
}

/** A bar on a terminal, and a line at each fifth elsewhere. */
export function progressDisplay(unit: string = 'episodes'): { update(progress: Progress): void; stop(): void } {
  let latest: Progress;
  const bar = new cliProgress.SingleBar({
    format: (_options, { startTime }) =>
      progressLine(latest, (Date.now() - startTime) / 1000, process.stderr.columns || 80, unit),
    clearOnComplete: true,
    // The line always fits, and a killed command would leave the terminal's wrapping off.
    linewrap: true,
  });
  let fifths: number | undefined;
  return {
    update(progress: Progress): void {
      const before = latest?.reused ?? 0;
      const { done, total, reused } = (latest = progress);
      // A bar that has started would be torn by a line.
      if (reused > before && (fifths === undefined || !process.stderr.isTTY))
        say(`Reusing ${reused} of ${total} episodes from the folder.`);
      if (fifths === undefined) bar.start(total, done);
      bar.setTotal(total);
      bar.update(done);
      const reached = Math.floor((5 * done) / total);
      if (!process.stderr.isTTY && reached !== fifths) say(`${done}/${total} ${unit}`);
      fifths = reached;
    },
    stop: (): void => bar.stop(),
  };
}

/** Runs episodes under a progress bar. */
export function withProgress<Found>(flags: RunOptions, run: (options: RunOptions) => Promise<Found>): Promise<Found> {
  const display = progressDisplay();
  process.once('SIGINT', () => {
    display.stop();
    say(`Interrupted. Finished episodes are in ${flags.out}: the same command goes on from there.`);
    // An exit would wait for a thread in a loop of its own.
    process.kill(process.pid, 'SIGINT');
  });
  return run({ ...flags, onProgress: display.update, onMessage: say }).finally(display.stop);
}
