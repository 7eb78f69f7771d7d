// The paper's study at 256 runs under both readings, beside its published curves and the results of gp_ucb_cpd.py.
import { compare, runPaper } from 'driftgym';
import { meanOf } from '#core';
import { publish, table } from './measure.js';

const RUNS = 256;
// Means and standard errors, in the study's order.
const PYTHON = [291, 374, 429, 497, 546, 595, 707, 800, 844, 906, 949, 997, 212, 413, 631, 651];
const PYTHON_ERRORS = [6, 8, 10, 11, 12, 14, 14, 15, 14, 12, 12, 12, 1, 5, 13, 11];

const integral = await runPaper({ runs: RUNS });
const mean = await runPaper({ runs: RUNS, reading: 'mean' });

function withError({ regret: { mean, byRun } }) {
  const error = Math.sqrt(meanOf(byRun.map((value) => (value - mean) ** 2)) / (RUNS - 1));
  return `${mean.toFixed(0)} ± ${error.toFixed(0)}`;
}

const rows = integral.results.map((result, i) => {
  const { agent, horizon, segments } = result;
  const [{ paper }, size] = i < 5 ? [integral.fits[0], horizon] : [integral.fits[1], segments];
  const published = i < 12 ? (paper.factor * size ** paper.exponent).toFixed(0) : '';
  return [
    `\`${agent}\``,
    horizon,
    segments,
    published,
    withError(result),
    withError(mean.results[i]),
    `${PYTHON[i]} ± ${PYTHON_ERRORS[i]}`,
  ];
});

/** The slope of log regret on the log of a size, with c = 3.5. */
async function slopeAtOtherC(settings, size) {
  const envs = settings.map(({ envLabel }) => envLabel);
  const { results } = await compare({ envs, agents: ['gp-ucb-cpd:distance=integral,regularization=3.5'], runs: RUNS });
  const logs = results.map((result) => Math.log(result[size]));
  const x = logs.map((log) => log - meanOf(logs));
  return (
    meanOf(results.map(({ regret }, i) => x[i] * Math.log(regret.mean))) / meanOf(x.map((value) => value ** 2))
  ).toFixed(2);
}

const withInterval = (value, { low, high }) => `${value.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
const fitted = ({ fits }) => fits.map(({ exponent }) => withInterval(exponent.mean, exponent));
const exponents = [
  ['The paper', ...integral.fits.map(({ paper }) => withInterval(paper.exponent, paper))],
  ['Integral, c = 4', ...fitted(integral)],
  [
    'Integral, c = 3.5',
    await slopeAtOtherC(integral.results.slice(0, 5), 'horizon'),
    await slopeAtOtherC(integral.results.slice(5, 12), 'segments'),
  ],
  ['Mean, c = 1', ...fitted(mean)],
];
await publish(
  'method.md',
  'paper',
  [
    table(['Agent', 'T', 'K', 'Paper', 'Integral', 'Mean', 'Python'], rows),
    table(['Exponent (95%)', 'In T', 'In K'], exponents),
  ].join('\n\n'),
);
