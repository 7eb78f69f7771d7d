import { choiceField, parseOptions, withDefault } from '#core';
import { READINGS, STUDY } from '../plan/paper-study.js';
import { RUN_FIELDS, requireAffordable, type RunOptions } from '../plan/run-options.js';
import { laddersOf, membersOf } from '../plan/sweep.js';
import { PAPER_FILE_NAMES } from '../report/file-names.js';
import { Cell } from '../results/cell.js';
import { fitsOf, type PaperResults } from '../results/paper-fits.js';
import { scalingOf } from '../results/scaling.js';
import { summarise } from '../results/summarise.js';
import { draftsOf } from './drafts.js';
import { entriesOf } from './participants.js';
import { Session } from './session.js';

/** The options of {@link runPaper}. */
export interface PaperOptions extends RunOptions {
  /** `'integral'` (the default) reads the detector's distance as the paper writes it. `'mean'` is the agents' default. */
  readonly reading?: 'integral' | 'mean';
}

const FIELDS = {
  ...RUN_FIELDS,
  reading: withDefault(choiceField("the detector's distance", ['integral', 'mean']), 'integral'),
};

/** Runs the paper's three experiments, 16 settings in all: all that `driftgym paper` does. */
export async function runPaper(options?: PaperOptions): Promise<PaperResults> {
  const { reading, ...running } = parseOptions('paper', FIELDS, options);
  const session = new Session(running);
  const { seed, runs } = running;
  try {
    const ids = [...new Set(STUDY.flatMap((part) => part.agents))];
    const named = ids.map((id) => ({ agent: id === 'gp-ucb-cpd' ? id + READINGS[reading].options : id, label: id }));
    const agents = membersOf(await entriesOf(draftsOf(named, 'agent'), 'agent', session));
    const parts = await Promise.all(STUDY.map(({ envs }) => entriesOf(draftsOf(envs, 'env'), 'env', session)));
    const pairs = STUDY.flatMap((part, i) =>
      membersOf(parts[i]).flatMap((env) => part.agents.map((id) => ({ env, agent: agents[ids.indexOf(id)] }))),
    );
    requireAffordable(pairs.length * runs);
    const cells = pairs.map(({ env, agent }) => new Cell(env, agent, seed, runs));
    await session.open(PAPER_FILE_NAMES);
    await session.finish(cells);
    const summary = summarise(cells, [], { seed, runs, envs: membersOf(parts.flat()) });
    const ladders = parts.flat().flatMap(laddersOf);
    const scaling = ladders.flatMap((ladder) => scalingOf(ladder, summary.results));
    const results = { ...summary, fits: fitsOf(summary, scaling) };
    session.folder?.publish((await import('../report/paper-page.js')).paperFiles(results, cells, ladders));
    return results;
  } finally {
    await session.close();
  }
}
