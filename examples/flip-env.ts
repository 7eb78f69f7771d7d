import type { Environment } from 'driftgym/core';
import { wildEnvironment, type Motion } from 'driftgym/envs';

// Once in each pace, the best point becomes the worst.
const flip: Motion = {
  gap: () => 1,
  start({ fresh }) {
    let values = fresh();
    return (_, changed) => (values = changed ? values.map((value) => -value) : values);
  },
};

export default (): Environment => wildEnvironment({ space: 'line', reward: 'clicks', motion: flip });
