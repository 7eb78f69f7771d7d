// The leaderboard's tables, from a tuned comparison and the results of the defaults that gave way in it.
import { pairedDifference } from 'driftgym';
import { round, table } from './measure.js';

const isFair = ({ told }) => ['nothing', 'prior'].includes(told);
const code = (text) => `\`${text}\``;
const short = (value) => (value >= 1e4 ? `${round(value / 1000)}k` : value.toFixed(value < 10 ? 1 : 0));
const spread = ({ mean, high }) => `${short(mean)}&nbsp;±${short(high - mean)}`;
const gapOf = (one, other) => pairedDifference(one.regret.byRun, other.regret.byRun);
const chanceOf = (one, other) => gapOf(one, other).probabilityOfImprovement.toFixed(2);
const resultIn = (results, env, agent) => results.find((result) => result.env === env && result.agent === agent);
const rankedIn = (results, env) =>
  results.filter((result) => result.env === env).sort((a, b) => a.regret.mean - b.regret.mean);
const envsOf = ({ experiment }) => experiment.envs.map(({ label }) => label);

function verdictOf(one, other, [better, same, worse]) {
  const { withinNoise, difference } = gapOf(one, other);
  return withinNoise ? same : difference.mean < 0 ? better : worse;
}

export function summaryOf(tuned, untuned) {
  const { results, ranking, tuning } = tuned;
  const envs = envsOf(tuned);
  const worlds = envs.map((env) => {
    const own = resultIn(results, env, 'auto');
    const rival = rankedIn(results, env).find((result) => isFair(result) && result !== own);
    return [
      code(env),
      spread(own.regret),
      code(rival.agent),
      spread(rival.regret),
      [own, rival].map(({ regret }) => short(regret.interquartileMean)).join(', '),
      chanceOf(own, rival),
      verdictOf(own, rival, ['wins', 'ties', '**loses**']),
    ];
  });
  const overall = ranking.map(({ agent, normalizedRegret: { mean, high } }) => [
    code(agent),
    resultIn(results, envs[0], agent).told,
    `${mean.toFixed(3)}&nbsp;±${(high - mean).toFixed(3)}`,
    envs.filter((env) => rankedIn(results, env).find(isFair).agent === agent).length || '',
  ]);
  const verdicts = untuned.map((one) => verdictOf(resultIn(results, one.env, one.agent), one, [0, 1, 2]));
  const [better, same, worse] = [0, 1, 2].map((kind) => verdicts.filter((verdict) => verdict === kind).length);
  return [
    table(['World', '`auto`', 'Best rival', 'Its mean', 'IQMs', 'P(`auto` is better)', '`auto`'], worlds),
    table(['Agent', 'Told', 'Regret ÷ random', 'Least mean in'], overall),
    `Of ${tuning.length} races, ${tuning.length - untuned.length} kept the defaults. On the reported seeds, the other settings did better than the defaults in ${better}, worse in ${worse}, and within noise of them in ${same}.`,
  ].join('\n\n');
}

export function detailsOf(tuned, untuned) {
  const { results, tuning, warnings = [] } = tuned;
  function settingOf({ chosen, keptDefault, atEdge }) {
    const valueOf = (value) => Number(value.toPrecision(4));
    const values = Object.entries(chosen).map(
      ([name, value]) => `${name}=${valueOf(value)}${atEdge.includes(name) ? '†' : ''}`,
    );
    return keptDefault ? 'defaults' : values.join(', ');
  }
  function rowOf(result) {
    const { env, agent, regret } = result;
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
    ...envsOf(tuned).map((env) => `### ${env}\n\n${table(head, rankedIn(results, env).map(rowOf))}`),
  ].join('\n\n');
}
