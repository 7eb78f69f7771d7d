// Every number that was tuned. r is the noise's variance ÷ the function's, and σ is the function's standard deviation.

/** A usual life is `steps` for each place, times 1 + `perNoise` · r. A world that outran learning would have no best point. */
export const LIFE = { steps: 58, leastPlaces: 6, mostPlaces: 23, perNoise: 0.45, mostRatio: 300 };
/** Prior counts of changes, in the time so far plus one life. So a calm makes them rarer, and each one found commoner. */
export const PRIOR_COUNT = { replace: 0.6, nudge: 0.45, jump: 0.14, local: 0.39, return: 1, segment: 1 };
/** The correlation that a nudge keeps; a local change's size in σ, and its narrowness; the level's share in a replacement. */
export const CHANGE = { kept: 0.87, keptInTable: 0.55, size: 1.2, narrow: 1.4, level: 0.3 };
/** An outlier's chance, and the belief in one at which its point is played again. */
export const OUTLIER = { chance: 0.0019, doubt: 0.3 };
/** How fast a replacement grows rare with the level's move, and Student's freedom where the kernel may err. */
export const SHOCK = { rare: 6, freedom: 36 };
/** More stories or past functions cost time and gain nothing. A scout is born of `born` nats, or fewer below `dear` weights. */
export const BEAM = { size: 5, join: 0.07, leave: 0.016, past: 6, born: 1.3, dear: 88 };

/** Overtakings of `rise` σ: a prior count in about `steps` at most, what each local change adds, and the most nats of a `lone` reward. */
export const HIDDEN = { count: 0.3, steps: 6500, found: 1.6, seen: 0.7, rise: 0.74, lone: 3.5 };
/** Outages end, and mostly soon: a fallen leader's hazard is `count` ÷ (the time since its fall + `soon` lives). */
export const COMEBACK = { count: 0.22, soon: 0.05 };
/** Tries look too, so a look waits `patience` times theory's interval. It costs at least `leastCost` rises. */
export const LOOK = { patience: 2.2, leastCost: 0.22 };

/** A finding lasts for `horizon` ÷ the rate of changes, in which nudges, returns and drift count by `nudges`, `returns` and `stale`. */
export const FINDING = { horizon: 2.3, nudges: 0.38, returns: 0.3, stale: 3.4 };
/** It serves for less in a vast space, whose rivals are many, and for one visitor, as others explore too: least beyond `numbers` fields. */
export const SERVES = { vast: 0.25, personal: 0.5, numbers: 1.5 };
/** It takes `tries` times the noise's share to learn a gap. A try costs at least `leastCost` σ, or it would be made for ever. */
export const TRY = { tries: 9, leastCost: 0.045 };
/** The power of the stories' weights, which mutes idle ones; a gap's tails; where a cost is read; the bonus of a free anchor. */
export const GAP = { power: 2.3, tail: 0.4, bend: 0.76, anchor: 3.5 };
/**
 * A site costs time, so a new one must lead by `lead` σ, or be worth `margin` times an old one, and twice that after `vain` tries in
 * vain. A new leader leaves `pardon` of those. Up to `luck` of a point's deviation counts when a few are picked to be weighed.
 */
export const STRANGER = { margin: 1.4, lead: 0.02, vain: 6, pardon: 0.55, luck: 1.9, luckInTable: 0.5 };
/** Little is learned in under `noise` · r steps, so a choice is held for those: longer for a fine `gap`, and in a `calm`. */
export const HOLD = { noise: 0.2, calm: 12, share: 0.8, gap: 0.35 };

/** Drift is put off until it adds shares of the `forecast`'s and the `noise`'s variance, and narrowing until a `share` a weight. */
export const SHOWS = { forecast: 0.1, noise: 0.03, share: 0.0008, most: 0.1 };

/** Each parameter's usual value, its logarithm's spread and a search's factor. Rates are counts in the time so far plus one life. */
export const USUAL = {
  signal: { value: 0.41, spread: 1.3, step: 2 },
  drift: { value: 0.35, spread: 2.5, step: 4 },
  termDrift: { value: 0.12, spread: 2.5, step: 5 },
  wander: { value: 0.02, spread: 4, step: 10 },
  length: { value: 0.23, spread: 0.65, step: 1.4 },
  axis: { value: 1, spread: 0.6, step: 1.5 },
  rough: { value: 0.016, spread: 2, step: 4 },
  fine: { value: 0.001, spread: 2.5, step: 8 },
  table: { value: 0.7, spread: 0.3, step: 1.4 },
};
/**
 * A table's shares: the settings together, and each value alone, since even neighbours can differ sharply. The decay
 * over a width. From `vast` places on, most go untried. Its kernel errs often, so Student's `freedom` is low.
 */
export const TABLE = { together: 0.435, alone: 0.56, decay: 0.55, vast: 128, freedom: 4 };
/** Too small a function is never explored: it starts at `bold` · `faint` of the noise or more, and shrinks by at `most`. Pairs leave `doubt`. */
export const GLANCE = { faint: 0.56, bold: 2.6, most: 100, doubt: 0.26 };
/** Subsets of axes are tried around this lengthscale. The rest are noise, by these shares. For `soon` steps it searches twice as often. */
export const SUBSET = { length: 0.4, single: 0.36, several: 0.15, soon: 100 };
/** Drift is at most `fastest` of what can be followed. A search lifts a rate to at least `leap` in a life, where it could show. */
export const MOTION = { fastest: 0.4, leap: 0.015 };
/**
 * Changes in the newest `pools`, or in those worth under `vague` · r rewards, pay `toll` of their prior's cost, dated
 * to `blur` · (1 + r) steps, against drift at up to `boost`² their rate.
 */
export const ACCOUNT = { pools: 90, vague: 150, toll: 0.85, blur: 2, boost: 3 };
/** A search is due as the age grows by `growth`, then `later`, or at `baffled` nats. It gets `first` µs, and `work` for each reward. */
export const SEARCH = { growth: 0.38, later: 0.14, baffled: 14, first: 1800, work: 24 };

/** Prior counts of fields and pairs, and the time's chance. Shares of those: for curves, for the time's choice, and from the level. */
export const PRIOR_TERM = { fields: 2, pairs: 0.042, time: 0.4, finer: 0.22, hourly: 0.8, inherited: 0.55 };
/** A term's usual share of σ², which weighs as `alone` terms do. It joins and leaves at chances that double with `crowd` weights. */
export const TERM = { size: 1.2, alone: 2.6, spread: 1.3, joins: 0.07, least: 0.05, crowd: 80 };
/** News is a `sure` change that cost `abrupt` nats and `least` σ, or a `likely` one that has `moved` a far leader's gap by so many errors. */
export const REPORT = { sure: 0.95, abrupt: 12, least: 0.1, likely: 0.55, moved: 2.7, near: 0.4 };
/** The first kind waits `abrupt` · r steps, and the second `steps` + `moved` · r. After `most` such waits neither is news. */
export const WAIT = { abrupt: 4, steps: 16, moved: 16, most: 6 };
