/** A power law that the paper fitted, with the 95% interval that it gives for the exponent. */
export interface PublishedLaw {
  /** The value at 1. */
  readonly factor: number;
  /** The slope on logarithmic axes. */
  readonly exponent: number;
  /** The interval's lower end. */
  readonly low: number;
  /** The interval's upper end. */
  readonly high: number;
}

export interface Sweep {
  readonly varies: 'horizon' | 'segments';
  readonly symbol: string;
  readonly values: readonly number[];
  readonly fixed: string;
  readonly title: string;
  readonly published: PublishedLaw;
}

/** The paper's first two experiments. */
export const SWEEPS: readonly Sweep[] = [
  {
    varies: 'horizon',
    symbol: 'T',
    values: [900, 1275, 1650, 2025, 2400],
    fixed: 'segments=3',
    title: 'Regret against the horizon T, with K = 3',
    published: { factor: 1.86, exponent: 0.74, low: 0.64, high: 0.84 },
  },
  {
    varies: 'segments',
    symbol: 'K',
    values: [3, 4, 5, 6, 7, 8, 9],
    fixed: 'horizon=2700',
    title: 'Regret against the number of segments K, with T = 2700',
    published: { factor: 502, exponent: 0.282, low: 0.21, high: 0.35 },
  },
];

export const specOf = ({ varies, values, fixed }: Sweep): string => `paper-v0:${varies}=${values},${fixed}`;

export const settingsOf = ({ varies, values, fixed }: Sweep): string[] =>
  values.map((value) => `paper-v0:${varies}=${value},${fixed}`);

/** The third experiment. The agents stand in the order that the paper found, the best first. */
export const CONTEST = {
  title: 'Four agents, with T = 1200 and K = 4',
  envs: ['paper-v0'],
  agents: ['gp-ucb-oracle', 'gp-ucb-cpd', 'gp-ucb', 'gp-ucb-no-detector'],
};

/** The whole study, as `compare` would take its parts. */
export const STUDY: readonly { envs: readonly string[]; agents: readonly string[] }[] = [
  ...SWEEPS.map((sweep) => ({ envs: [specOf(sweep)], agents: ['gp-ucb-cpd'] })),
  CONTEST,
];

/** What each reading of the paper changes in `gp-ucb-cpd`, and what a reader should know of it. */
export const READINGS = {
  integral: {
    options: ':distance=integral,regularization=4',
    caveat:
      "The detector's distance is the paper's integral. The paper gives no value for c: c = 4 was fitted to its curves, and c = 3.5 moves the exponents from 0.72 and 0.34 to 0.78 and 0.30. So this is agreement with one fitted constant, not an independent confirmation.",
  },
  mean: {
    options: '',
    caveat:
      "The detector's distance is the mean over the domain, and c = 1, as in the agents' defaults. This reading was fitted to the levels of the paper's curves, and does not give their exponents.",
  },
} as const;

export type Reading = keyof typeof READINGS;
