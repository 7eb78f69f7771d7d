import { choiceField, parseOptions, withDefault } from '#core';
import { READINGS, STUDY } from '../plan/paper.js';
import { RUN_FIELDS, requireAffordable, type RunOptions } from '../plan/run-options.js';
import { PAPER_FILE_NAMES } from '../report/file-names.js';
import type { Cell } from '../results/cell.js';
import { fitsOf, type PaperResults } from '../results/paper.js';
import { summarise } from '../results/summarise.js';
import { cellsOf } from './compare.js';
import { participantsOf } from './participants.js';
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
  const { runs } = session.options;
  try {
    requireAffordable(
      STUDY.reduce((sum, { envs, agents }) => sum + envs.length * agents.length, 0),
      runs,
    );
    const ids = [...new Set(STUDY.flatMap((part) => part.agents))];
    const specs = ids.map((id) => (id === 'gp-ucb-cpd' ? id + READINGS[reading].options : id));
    const agents = (await participantsOf(specs, 'agent', session)).map((agent, i) => ({
      ...agent,
      label: ids[i],
    }));
    const cells: Cell[] = [];
    for (const part of STUDY) {
      const players = part.agents.flatMap((id) => agents.filter(({ label }) => label === id));
      cells.push(...cellsOf(await participantsOf(part.envs, 'env', session), players, session.options, false));
    }
    await session.fill(cells, PAPER_FILE_NAMES);
    const summary = summarise(cells, []);
    const results = { ...summary, fits: fitsOf(summary) };
    session.folder?.publish((await import('../report/paper.js')).paperFiles(results, cells));
    return results;
  } finally {
    await session.close();
  }
}
