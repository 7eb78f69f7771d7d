// The leaderboard's tables, from a tuned comparison and the results of the defaults that gave way in it.
import { meanInterval, pairedDifference } from 'driftgym';
import { wildTraits } from 'driftgym/envs';
import { round, table } from './measure.js';

const isFair = ({ told }) => ['nothing', 'prior'].includes(told);
const code = (text) => `\`${text}\``;
const short = (value) =>
  value >= 1e4 ? `${round(value / 1000)}k` : value < 1 ? value.toPrecision(2) : value.toFixed(value < 10 ? 1 : 0);
const spread = ({ mean, high }) => `${short(mean)}&nbsp;±${short(high - mean)}`;
const gapOf = (one, other) => pairedDifference(one.regret.byRun, other.regret.byRun);
const chanceOf = (one, other) => gapOf(one, other).probabilityOfImprovement.toFixed(2);
const resultIn = (results, env, agent) => results.find((result) => result.envLabel === env && result.agent === agent);
const rankedIn = (results, env) =>
  results.filter((result) => result.envLabel === env).sort((a, b) => a.regret.mean - b.regret.mean);
const envsOf = ({ experiment }) => experiment.envs.map(({ label }) => label);

function verdictOf(one, other, [better, same, worse]) {
  const { withinNoise, difference } = gapOf(one, other);
  return withinNoise ? same : difference.mean < 0 ? better : worse;
}

export const bestRivalIn = (results, env) =>
  rankedIn(results, env).find((result) => isFair(result) && result.agent !== 'auto');

function worldsTable({ results }, envs) {
  const rows = envs.map((env) => {
    const [own, rival] = [resultIn(results, env, 'auto'), bestRivalIn(results, env)];
    return [
      code(env),
      verdictOf(own, rival, ['`auto`', 'a tie', `**${code(rival.agent)}**`]),
      spread(own.regret),
      code(rival.agent),
      spread(rival.regret),
      [own, rival].map(({ regret }) => short(regret.interquartileMean)).join(', '),
      chanceOf(own, rival),
    ];
  });
  return table(['World', 'Best agent', '`auto`', 'Best rival', 'Its mean', 'IQMs', 'P(`auto` is better)'], rows);
}

/** Many wild worlds are summed up by their motion. */
function motionsTable({ results }, envs) {
  const motionOf = (env) => wildTraits({ setting: Number(env.split('=')[1]) }).motion;
  const rowOf = (name, some) => {
    const pairs = some.map((env) => [resultIn(results, env, 'auto'), bestRivalIn(results, env)]);
    const ratio = Math.exp(
      meanInterval(pairs.map(([own, rival]) => Math.log(own.regret.mean / rival.regret.mean))).mean,
    );
    const verdicts = pairs.map(([own, rival]) => verdictOf(own, rival, [0, 1, 2]));
    return [name, ratio.toFixed(2), ...[0, 1, 2].map((kind) => verdicts.filter((verdict) => verdict === kind).length)];
  };
  const rows = [...new Set(envs.map(motionOf))].map((motion) =>
    rowOf(
      code(motion),
      envs.filter((env) => motionOf(env) === motion),
    ),
  );
  return table(
    ['Motion', "`auto` ÷ each world's best rival", 'Wins', 'Ties', 'Losses'],
    [rowOf('**All**', envs), ...rows],
  );
}

function agentsTable({ results }, envs) {
  const shareOf = (agent, env, run) =>
    resultIn(results, env, agent).regret.byRun[run] / resultIn(results, env, 'random').regret.mean;
  const scores = rankedIn(results, envs[0]).map(({ agent, told, regret }) => {
    const bySeed = regret.byRun.map((_, run) => meanInterval(envs.map((env) => shareOf(agent, env, run))).mean);
    return { agent, told, ...meanInterval(bySeed) };
  });
  const rows = scores
    .sort((a, b) => a.mean - b.mean)
    .map(({ agent, told, mean, high }) => [code(agent), told, `${mean.toFixed(3)}&nbsp;±${(high - mean).toFixed(3)}`]);
  return table(['Agent', 'Told', 'Regret ÷ random'], rows);
}

const isWild = (envs) => envs[0].startsWith('wild-');

export function summaryOf(tuned, untuned) {
  const { results, tuning } = tuned;
  const envs = envsOf(tuned);
  const verdicts = untuned.map((one) => verdictOf(resultIn(results, one.env, one.agent), one, [0, 1, 2]));
  const [better, same, worse] = [0, 1, 2].map((kind) => verdicts.filter((verdict) => verdict === kind).length);
  return [
    isWild(envs) ? motionsTable(tuned, envs) : worldsTable(tuned, envs),
    agentsTable(tuned, envs),
    `Of ${tuning.length} races, ${tuning.length - untuned.length} kept the defaults. On the reported seeds, the other settings did better than the defaults in ${better}, worse in ${worse}, and within noise of them in ${same}.`,
  ].join('\n\n');
}

export function detailsOf(tuned, untuned) {
  const { results, tuning, warnings = [] } = tuned;
  function settingOf({ chosen, keptDefault, atEdge }) {
    const valueOf = (value) => Number(value.toPrecision(6));
    const values = Object.entries(chosen).map(
      ([name, value]) => `${name}=${valueOf(value)}${atEdge.includes(name) ? '†' : ''}`,
    );
    return keptDefault ? 'defaults' : values.join(', ');
  }
  function rowOf(result) {
    const { envLabel: env, agent, regret } = result;
    const race = tuning.find((one) => one.env === env && one.agent === agent);
    const plain = resultIn(untuned, env, agent);
    return [
      code(agent) + (isFair(result) ? '' : ' (oracle)'),
      spread(regret),
      short(regret.interquartileMean),
      race ? settingOf(race) : '',
      plain ? short(plain.regret.mean) + verdictOf(result, plain, ['', ' ≈', ' **better**']) : '',
    ];
  }
  const head = ['Agent', 'Mean', 'IQM', 'Setting', 'Its defaults'];
  return [
    ...warnings.filter((warning) => !warning.includes('at the edge')).map((warning) => `> ${warning}`),
    ...(isWild(envsOf(tuned)) ? [worldsTable(tuned, envsOf(tuned))] : []),
    ...envsOf(tuned).map((env) => `### ${env}\n\n${table(head, rankedIn(results, env).map(rowOf))}`),
  ].join('\n\n');
}
