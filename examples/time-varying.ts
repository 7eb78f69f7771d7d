import { createPosterior, matern, type Agent, type Posterior } from 'driftgym/core';

// GP-UCB that believes a share `drift` of the function to be replaced at each step.
export default function timeVarying({ drift = 0.003, beta = 4 }: { drift?: number; beta?: number }): Agent {
  let posterior: Posterior;
  return {
    name: 'time-varying',
    reset({ space, prior = { kernel: matern(), noise: 0.1 } }) {
      posterior = createPosterior(space, prior);
    },
    act: () => posterior.maximise(Math.sqrt(beta)),
    observe(action, reward) {
      posterior.observe(action, reward);
      posterior.drift(drift);
    },
  };
}
