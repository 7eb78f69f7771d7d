import { compare, formatResults } from 'driftgym';
import { swGpUcb } from 'driftgym/agents';

const myAgent = () => swGpUcb({ window: 60 }); // any function that returns an agent
const results = await compare({ envs: ['paper-v0', 'noisy-v0'], agents: [myAgent, 'gp-ucb-cpd'], runs: 16 });
console.log(formatResults(results));

const [{ difference, withinNoise }] = results.comparisons;
console.log(`difference on paper-v0: ${difference.mean.toFixed(0)}, within noise: ${withinNoise}`);
