// Which fields have been found to matter, for a reader.
import { DAY, quantileOfSorted, type Context } from '#core';
import type { Relevance } from './advisor.js';
import type { Learner } from './learner/learner.js';
import type { Term } from './learner/model/design.js';
import { TIME, commonCells, type FieldBasis } from './learner/model/factors.js';

/** A term is shown at this chance, and with this much log likelihood in its favour, since the prior alone can come near. */
const SHOWN = { chance: 0.8, evidence: 3 };
/** A field's values are listed from this chance on, since the choices then differ between them. */
const LISTED = 0.5;
const MOST_VALUES = 12;
const QUANTILES = [0.1, 0.3, 0.5, 0.7, 0.9];
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

const isShown = ({ chance, evidence }: Term): boolean => chance > SHOWN.chance && evidence > SHOWN.evidence;

function mattersBy(terms: readonly Term[], isOwn: (basis: FieldBasis) => boolean): Relevance['matters'] {
  const own = terms.filter(({ factor }) => factor.some(isOwn));
  if (own.some((term) => term.role === 'choice' && isShown(term))) return 'choice';
  // While few points are played, a term of the choice passes for one of the level, and the two share their chance.
  const isEither = own.some((a) => own.some((b) => a !== b && a.factor === b.factor && a.chance + b.chance > 1.1));
  return isEither || own.some(isShown) ? 'level' : 'unproven';
}

function usualValues({ state, ground }: Learner, field: number): Context[string][] {
  const known = state.history.filter(({ values }) => (values[field] ?? null) !== null);
  if (ground.isCategory[field])
    return commonCells([{ kind: 'values', field }], known).slice(0, MOST_VALUES) as Context[string][];
  const sorted = Float64Array.from(known.slice(-2000), ({ values }) => values[field] as number).sort();
  return known.length > 0 ? [...new Set(QUANTILES.map((share) => quantileOfSorted(sorted, share)))] : [];
}

/** The hour and the weekday are in UTC, and are listed only where they move the choice. */
function ofTime(terms: readonly Term[], latest: number): Relevance[] {
  const midnight = Math.floor(latest / DAY) * DAY;
  const monday = midnight - ((new Date(midnight).getUTCDay() + 6) % 7) * DAY;
  const hours = Array.from({ length: 8 }, (_, i) => ({ value: 3 * i, situation: { time: midnight + (i * DAY) / 8 } }));
  const days = WEEKDAYS.map((value, i) => ({ value, situation: { time: monday + i * DAY + DAY / 2 } }));
  return Object.entries({ hour: hours, weekday: days }).flatMap(([name, values]) => {
    const matters = mattersBy(terms, ({ kind, field }) => field === TIME && (kind === 'week') === (values === days));
    return matters === 'choice' ? { name, kind: 'time', matters, isLikely: true, values } : [];
  });
}

export function relevanceOf(learner: Learner, names: readonly string[]): Relevance[] {
  const terms = learner.tracker?.model.design.terms ?? [];
  const fields = names.map((name, field): Relevance => {
    const isOwn = (basis: FieldBasis): boolean => basis.field === field;
    const matters = mattersBy(terms, isOwn);
    const isLikely = terms.some((term) => term.role === 'choice' && term.chance > LISTED && term.factor.some(isOwn));
    const usual = isLikely || matters !== 'unproven' ? usualValues(learner, field) : [];
    const values = usual.map((value) => ({ value, situation: { context: Object.fromEntries([[name, value]]) } }));
    return { name, kind: learner.ground.isCategory[field] ? 'category' : 'number', matters, isLikely, values };
  });
  return [...fields, ...ofTime(terms, learner.state.clock.latest ?? 0)];
}
