import { lastValueFrom } from 'rxjs';
import { readRewards } from 'driftgym';
import { auto } from 'driftgym/agents';
import { cumulativeRegret, runEpisode } from 'driftgym/core';
import { replayEnvironment } from 'driftgym/envs';

const folder = 'node_modules/driftgym/examples/data';
const { rewards, arms, summary } = readRewards(`${folder}/rewards.csv`, { arms: `${folder}/arms.csv` });
console.log(summary);

const episode = runEpisode({ env: replayEnvironment({ rewards, arms }), agent: auto(), seed: 1 });
console.log(`regret ${(await lastValueFrom(episode.pipe(cumulativeRegret()))).toFixed(0)}`);
