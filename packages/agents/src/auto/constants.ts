// Every number that was tuned. r is the noise's variance ÷ the function's, and σ is the function's standard deviation.

/** A usual life is `steps` for each place, times 1 + `perNoise` · r. A world that outran learning would have no best point. */
export const LIFE = { steps: 58, leastPlaces: 6, mostPlaces: 23, perNoise: 0.45, mostRatio: 300 };
/** Prior counts of changes, in the time so far plus one life. So a calm makes them rarer, and each one found commoner. */
export const PRIOR_COUNT = { replace: 0.68, nudge: 0.45, jump: 0.14, local: 0.39, return: 0.36, segment: 1 };
/** A calm must not hide a storm: the last two changes of a kind count as `count`, in the time since the first plus `lives`. */
export const BURST = { count: 1.7, lives: 0.17 };
/** The correlation that a nudge keeps; a local change's size in σ, and its narrowness; the level's share in a replacement. */
export const CHANGE = { kept: 0.87, keptInTable: 0.72, size: 1.4, narrow: 1.4, level: 0.18 };
/** An outlier's chance; how fast a replacement grows rare with the level's move; Student's freedom, where the kernel may err. */
export const SHOCK = { outlier: 0.0026, rare: 6, freedom: 25 };
/** More stories or past functions cost time and gain nothing. A scout is born of a gain of `born` nats, or `dear` in a large model. */
export const BEAM = { size: 5, join: 0.07, leave: 0.016, past: 6, born: 0.54, dear: 1.3 };

/** Overtakings of `rise` σ: a prior count in at most `lives`, which is the hazard's floor, and what each local change adds. */
export const HIDDEN = { count: 0.2, lives: 1.7, found: 0.8, seen: 0.38, rise: 0.74 };
/** One reward may be an outlier, and counts for `lone` nats. A neighbour's share counts by a power. */
export const WATCH = { lone: 3.5, narrow: 0.5 };
/** Outages end, and mostly soon: a fallen leader's hazard is `count` ÷ (the time since its fall + `soon` lives). */
export const COMEBACK = { count: 0.19, soon: 0.05 };
/** Tries look too, so a look waits for `patience` times theory's interval, and until it is worth `overdue` if a try is due. */
export const LOOK = { patience: 2, overdue: 6, leastCost: 0.22 };
/** A change seen in one place may be all that shows of a replacement, so this many known points elsewhere are played. */
export const DEPARTURE = { plays: 2 };

/**
 * A finding lasts for `horizon` ÷ the rate of changes, in which nudges, returns and drift count by `nudges`, `returns` and `stale`.
 * It serves for less in a vast table, whose rivals are many, and for one visitor, as others explore too: most of all beyond `numbers` fields.
 */
export const FINDING = {
  horizon: 1.9,
  nudges: 0.38,
  returns: 0.15,
  stale: 6.3,
  inTable: 0.15,
  personal: 0.3,
  numbers: 1.5,
};
/** It takes `tries` times the noise's share to learn a gap. A try costs at least `leastCost` σ, or it would be made for ever. */
export const TRY = { tries: 3.6, leastCost: 0.045 };
/** The power of the stories' weights, which mutes idle ones; a gap's tails; where a cost is read; the bonus of a free anchor. */
export const GAP = { power: 1.9, tail: 0.4, bend: 0.76, anchor: 3.5 };
/**
 * A site costs time, so a new one must lead by `lead` σ, or be worth `margin` times an old one, and twice that after `vain` tries in
 * vain. A new leader leaves `pardon` of those. Up to `luck` of a point's deviation counts when a few are picked to be weighed.
 */
export const STRANGER = { margin: 1.4, lead: 0.02, vain: 6, pardon: 0.55, luck: 1.9, luckInTable: 0.5 };
/** Little is learned in under `noise` · r steps, so a choice is held for those, and the leader for up to `calm` more. */
export const HOLD = { noise: 0.22, calm: 7.4, share: 0.8 };

/** Each parameter's usual value, its logarithm's spread and a search's factor. Rates are counts in the time so far plus one life. */
export const USUAL = {
  signal: { value: 0.41, spread: 0.6, step: 2 },
  drift: { value: 0.1, spread: 2.5, step: 4 },
  termDrift: { value: 0.12, spread: 2.5, step: 5 },
  wander: { value: 0.012, spread: 2.4, step: 10 },
  length: { value: 0.23, spread: 0.65, step: 1.4 },
  axis: { value: 1, spread: 0.6, step: 1.5 },
  rough: { value: 0.016, spread: 2, step: 4 },
  fine: { value: 0.001, spread: 2.5, step: 8 },
  table: { value: 0.7, spread: 0.3, step: 1.4 },
};
/** A table's shares: the settings together, and each value alone, since even neighbours can differ sharply. The decay over a width. From `vast` combinations on, most go untried. */
export const TABLE = { together: 0.435, alone: 0.56, decay: 0.55, vast: 128 };
/** Too small a function is never explored, so it gets `faint` of the noise or more, times `bold`. Pairs give the noise to within `doubt`. */
export const GLANCE = { faint: 0.56, bold: 2.2, doubt: 0.26 };
/** Drift is at most `fastest` of what can be followed. A search lifts a rate to at least `leap` in a life, where it could show. */
export const MOTION = { fastest: 0.4, leap: 0.015 };
/** Changes in the newest `pools` pay `toll` of their prior's cost, dated to `blur` · (1 + r) steps, against drift at up to `boost`² their rate. */
export const ACCOUNT = { pools: 90, toll: 0.85, blur: 2, boost: 3 };
/**
 * A search is due when the age has grown by `growth`, in a long run by `later`, or after a reward that costs `baffled` nats. It may
 * take about `first` microseconds, and `work` more for each reward since the last. More gained nothing that could be measured.
 */
export const SEARCH = { growth: 0.38, later: 0.14, baffled: 14, first: 1800, work: 24 };

/** Prior counts of fields and pairs, and the time's chance. Shares of those: for curves, for the time's choice, and from the level. */
export const PRIOR_TERM = { fields: 2, pairs: 0.042, time: 0.4, finer: 0.11, hourly: 0.8, inherited: 0.3 };
/** A term's usual share of σ², which weighs as `alone` terms do. It joins and leaves at chances that double with `crowd` weights. */
export const TERM = { size: 1.2, alone: 2.6, spread: 1.3, joins: 0.15, least: 0.1, crowd: 370 };
/**
 * A change is reported at a belief of `sure`, if it cost `abrupt` nats at once, or has after `steps` put a point ahead by `moved`
 * deviations that is less than `near` to the last, as in a glide it would be. Each unit of r adds `perNoise` steps, and `young` at the start.
 */
export const REPORT = { sure: 0.95, abrupt: 8, moved: 3, young: 25, near: 0.4, steps: 16, perNoise: 4 };
