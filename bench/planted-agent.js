// A sound agent, and six ways to spoil it. The last three were thought of after `probe` was written.
import { makeAgent } from 'driftgym/agents';

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Each takes the sound agent and the space, and gives what replaces its methods. */
export const FLAWS = {
  'clips-rewards': (sound) => ({
    observe: (action, reward) => sound.observe(action, Math.min(Math.max(reward, 0), 1)),
  }),
  'skips-zeros': (sound) => ({ observe: (action, reward) => (reward ? sound.observe(action, reward) : undefined) }),
  'settles-for-good': (sound) => {
    let [last, streak] = [undefined, 0];
    return {
      act() {
        if (streak > 100) return last;
        const action = sound.act();
        [streak, last] = [String(action) === String(last) ? streak + 1 : 0, action];
        return action;
      },
    };
  },
  'rounds-to-cents': (sound) => ({
    observe: (action, reward) => sound.observe(action, Math.round(100 * reward) / 100),
  }),
  'drops-outliers': (sound) => {
    const kept = [];
    return {
      observe(action, reward) {
        const mean = meanOf(kept);
        const sd = Math.sqrt(meanOf(kept.map((value) => (value - mean) ** 2)));
        if (kept.length === 50 && Math.abs(reward - mean) > 3 * sd) return;
        if (kept.length < 50) kept.push(reward);
        sound.observe(action, reward);
      },
    };
  },
  'misses-late-arms': (sound, space) => ({
    act() {
      const action = sound.act();
      return space.size > 32 ? space.point(space.indexOf(action) % 32) : action;
    },
  }),
};

export const SOUND = 'thompson:discount=0.997';

/** With no flaw it is a twin of the sound agent, with other random numbers. */
export default function planted({ flaw }) {
  const sound = makeAgent('thompson', { discount: 0.997 });
  let own;
  return {
    name: 'planted',
    reset(context) {
      sound.reset({ ...context, seed: `twin ${context.seed}` });
      own = {
        act: () => sound.act(),
        observe: (action, reward) => sound.observe(action, reward),
        ...FLAWS[flaw]?.(sound, context.space),
      };
    },
    act: () => own.act(),
    observe: (action, reward) => own.observe(action, reward),
  };
}
