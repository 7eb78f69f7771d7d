// Widens the sweep of each world's best rival until its chosen value lies inside.
import { makeAgent } from 'driftgym/agents';

const MOST_ROUNDS = 8;

function isAllowed(id, name, value) {
  try {
    return Boolean(makeAgent(id, { [name]: value }));
  } catch {
    return false;
  }
}

/** Two more values beyond `edge`, at the ratio of the last two. A share near 1 goes by its distance from 1. */
function beyond(id, name, inner, edge) {
  const isShare = edge <= 1 && inner <= 1 && (edge > 0.5 || name === 'discount');
  const turned = (value) => (isShare ? 1 - value : value);
  const values = [1, 2].map((steps) =>
    turned(Number((turned(edge) * (turned(edge) / turned(inner)) ** steps).toPrecision(2))),
  );
  return values
    .map((value) => (isAllowed(id, name, value) ? Number(value.toPrecision(10)) : Math.round(value)))
    .filter((value) => value !== edge && value > 0 && isAllowed(id, name, value));
}

/** The lists around a race's choice, with more values wherever that is at an edge. Undefined if there is no room. */
function listsAround({ agent, chosen, candidates, atEdge }) {
  const id = agent.split(':')[0];
  let isWider = false;
  const lists = Object.entries(chosen).map(([name, value]) => {
    const tried = [
      ...new Set(candidates.filter(({ isDefault }) => !isDefault).map(({ options }) => options[name])),
    ].sort((a, b) => a - b);
    const near = tried.slice(Math.max(tried.indexOf(value) - 1, 0), tried.indexOf(value) + 2);
    const more = atEdge.includes(name)
      ? beyond(
          id,
          name,
          near.find((one) => one !== value),
          value,
        )
      : [];
    isWider ||= more.length > 0;
    return `${name}=${[...new Set([...near, value, ...more])].sort((a, b) => a - b)}`;
  });
  return isWider ? `${agent}${agent.includes(':') ? ',' : ':'}${lists.join()}` : undefined;
}

/** Replaces results and races in place. `race` tunes one agent, written with its lists, in the world. */
export async function widenIn(env, { results, tuning }, bestRivalIn, race) {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const best = bestRivalIn(results, env);
    const own = tuning.find((one) => one.env === env && one.agent === best.agent);
    const lists = own && listsAround(own);
    // An edge with no room is the end of what the option can be.
    if (!lists) return void (own && (own.atEdge = []));
    const wider = await race({ agent: lists, label: best.agent });
    Object.assign(best, wider.results[0]);
    Object.assign(own, wider.tuning[0]);
  }
}
