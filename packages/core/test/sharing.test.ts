import { concat, count, firstValueFrom, lastValueFrom, repeat, take, tap } from 'rxjs';
import { expect, it } from 'vitest';
import { cumulativeRegret, runEpisode } from '#core';
import { delayRewards, makeEnv, minimize, rescale } from '#envs';

const world = () => makeEnv('paper-v0', { horizon: 20 });
function player(wait = (value) => Promise.resolve(value)) {
  let space, t;
  return {
    name: 'counter',
    reset: (context) => void ([space, t] = [context.space, 0]),
    act: () => wait(space.point(40 * t++)),
    observe() {},
  };
}
const regret = (env, agent, seed = 1) => lastValueFrom(runEpisode({ env, agent, seed }).pipe(cumulativeRegret()));

it.each([
  ['agent', (_, agent) => [world(), agent]],
  ['environment', (env) => [env, player()]],
  ['environment', (env) => [minimize(rescale(delayRewards(env, { steps: 1 }), { scale: 2 })), player()]],
])('refuses a second episode with the same %s, and leaves the first whole', async (role, share) => {
  const [env, agent] = [world(), player()];
  const first = regret(env, agent);
  await expect(regret(...share(env, agent), 2)).rejects.toThrow(`the ${role} is in use`);
  expect(await first).toBe(await regret(world(), player()));
});

it.each([undefined, (value) => value])('lets one episode follow another, however the first ended', async (wait) => {
  const episode = runEpisode({ env: world(), agent: player(wait), seed: 1 });
  const steps = (stream) => lastValueFrom(stream.pipe(count()));
  expect(await steps(concat(episode, episode))).toBe(40);
  expect(await steps(episode.pipe(take(3), repeat(2)))).toBe(6);
  await firstValueFrom(episode);
  expect(await new Promise((next) => episode.pipe(take(2)).subscribe({ complete: () => next(steps(episode)) }))).toBe(
    20,
  );
});

it('fails an episode that goes on after its subscriber has played another with its world', async () => {
  const env = world();
  const play = () => runEpisode({ env, agent: player((value) => value), seed: 1 });
  await expect(lastValueFrom(play().pipe(tap(() => play().subscribe())))).rejects.toThrow('in use');
});
