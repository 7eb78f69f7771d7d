// Which terms the model has, and how large they are. Each has a prior with a spike at 0.
import { DAY, sumOf, type Space, type Work } from '#core';
import { PRIOR_TERM, TERM, USUAL } from '../../constants.js';
import type { Pool } from '../history/pool.js';
import { weightsOf, type Term } from '../model/design.js';
import { TIME, commonCells, knotsOf, nameOf, type Factor, type FieldBasis } from '../model/factors.js';
import type { Model } from '../model/model.js';
import type { Hindsight } from './hindsight.js';
import { gainOfResizing } from './resize.js';
import { residualsOf, screened, type Gain } from './screen.js';
import type { Layout } from './shorten.js';
import { WEIGHTS } from './siting.js';

/** The days that must have passed before each cycle is looked for. */
const CYCLES = Object.entries({ day: 0.75, hours: 1.5, week: 8 }) as [FieldBasis['kind'], number][];
/** The commonest cells that get weights, the likeliest fields that form pairs, the highest prior chance, and the most old evidence. */
const MOST = { cells: 64, paired: 7, prior: 0.4, carried: 30 };

type Verdict = Pick<Term, 'chance' | 'evidence' | 'size'>;

const isMain = ({ kind }: FieldBasis): boolean => kind === 'values' || kind === 'line' || kind === 'day';

function basesOf(pools: readonly Pool[], isCategory: readonly boolean[]): FieldBasis[] {
  const times = Float64Array.from(pools.flatMap(({ time }) => time ?? [])).sort();
  const ofFields = isCategory.flatMap((category, field) => {
    const absent = pools.some(({ values }) => values[field] === null) ? ['absent'] : [];
    return (category ? ['values'] : ['line', 'curve', ...absent]).map((kind) => ({ kind, field }) as FieldBasis);
  });
  const cycles = CYCLES.filter(([, days]) => times[times.length - 1] - times[0] > days * DAY);
  return [...ofFields, ...cycles.map(([kind]) => ({ kind, field: TIME }))];
}

/** The factors to weigh, each with its prior chance. Every field that has proved to matter makes the others likelier. */
function factorsOf(bases: readonly FieldBasis[], fields: number, terms: readonly Term[]): Map<Factor, number> {
  const chanceOf = (basis: FieldBasis): number =>
    Math.max(0, ...terms.map(({ factor, chance }) => (nameOf(factor) === nameOf([basis]) ? chance : 0)));
  const mains = bases.filter(isMain).sort((a, b) => chanceOf(b) - chanceOf(a));
  const proven = sumOf(mains, (basis) => (basis.field === TIME ? 0 : chanceOf(basis) ** 2));
  const ofField = Math.min((PRIOR_TERM.fields + proven) / (fields + 1), MOST.prior);
  const pairs = mains
    .slice(0, MOST.paired)
    .flatMap((a, i) => mains.slice(0, i).map((b): Factor => (a.field < b.field ? [a, b] : [b, a])));
  const named = new Map([...pairs, ...terms.map(({ factor }) => factor)].map((factor) => [nameOf(factor), factor]));
  const priors = new Map<Factor, number>();
  for (const basis of bases)
    priors.set([basis], (basis.field === TIME ? PRIOR_TERM.time : ofField) * (isMain(basis) ? 1 : PRIOR_TERM.finer));
  for (const pair of named.values())
    if (pair.length > 1) priors.set(pair, PRIOR_TERM.pairs / Math.max((mains.length * (mains.length - 1)) / 2, 4));
  return priors;
}

/** The terms' usual size: that of those that are there, shrunk to a share of the function's. */
function usualSize({ parameters: { signal, dispersion, terms }, likelihood }: Model): number {
  const first = TERM.size * (likelihood.isDiscrete ? USUAL.signal.value : signal + dispersion / 4);
  const told = sumOf(terms, ({ chance, size }) => chance * Math.log(size / first));
  return first * Math.exp(told / (TERM.alone + sumOf(terms, ({ chance }) => chance)));
}

/** @param gainAt - The log likelihood at some size, beside that with none. It is tried around the last size. */
function judged(gainAt: (size: number) => number, old: Term | undefined, usual: number, prior: number): Verdict {
  const last = old?.size ?? usual;
  const sizes = [last / 3, last, 3 * last];
  const priors = sizes.map((size) => -((Math.log(size / usual) / TERM.spread) ** 2) / 2);
  const logs = sizes.map((size, i) => priors[i] + gainAt(size));
  const weights = logs.map((log) => Math.exp(log - Math.max(...logs)));
  const total = sumOf(weights, (weight) => weight);
  const present = Math.max(...logs) + Math.log(total / sumOf(priors, Math.exp));
  // A belief forgets what came before a change, so half of the last evidence stands.
  const evidence = old && old.evidence > 0 ? Math.max(present, Math.min(old.evidence / 2, MOST.carried)) : present;
  const size = Math.exp(sumOf(sizes, (one, i) => (weights[i] * Math.log(one)) / total));
  return { chance: 1 / (1 + ((1 - prior) / prior) * Math.exp(-evidence)), evidence, size };
}

function gainInModel({ beliefs, model }: Hindsight, old: Term): (size: number) => number {
  // Each function has its own terms of the choice, and the level outlasts them.
  const own = beliefs.slice(0, old.role === 'level' ? 1 : undefined);
  const gains = own.map((belief) => gainOfResizing(belief, model, model.design.terms.indexOf(old)));
  const absent = sumOf(gains, (gain) => gain(0));
  return (size) => sumOf(gains, (gain) => gain(size / (old.chance * old.size))) - absent;
}

/** The likeliest terms that there is room for. A category with too many values keeps the commonest. */
export function fitting(terms: readonly Term[], space: Space): Term[] {
  const sites = Math.min(space.kind === 'box' ? Infinity : space.size, WEIGHTS.sites);
  let left = WEIGHTS.most - sites;
  return terms
    .toSorted((a, b) => b.chance - a.chance || b.evidence - a.evidence)
    .flatMap((term) => {
      const each = (weightsOf(term) / term.cells.length) * (term.role === 'level' ? 1 : sites);
      const cells = term.cells.slice(0, Math.floor(left / each));
      left -= cells.length * each;
      return cells.length > 0 ? { ...term, cells } : [];
    });
}

export function* reviewed(hindsight: Hindsight, space: Space, isCategory: readonly boolean[]): Work<Layout> {
  const [{ pools, model }, terms] = [hindsight, [] as Term[]];
  const bases = basesOf(pools, isCategory);
  if (bases.length === 0) return { terms, knots: [] };
  const [knots, residuals, usual] = [knotsOf(pools, isCategory), residualsOf(hindsight), usualSize(model)];
  yield 2 * pools.length;
  // The larger the model, the more a term costs, and the surer it must be.
  const crowding = Math.min(1 + model.size / TERM.crowd, 0.9 / TERM.joins);
  for (const [factor, prior] of factorsOf(bases, isCategory.length, model.design.terms)) {
    const hasCells = factor.some(({ kind }) => kind === 'values');
    const cells = hasCells ? commonCells(factor, pools).slice(0, MOST.cells) : [0];
    if (hasCells && cells.length < 2) continue;
    let [screen, inherited]: [Gain | undefined, number] = [undefined, 0];
    for (const role of ['level', 'choice'] as const) {
      const old = model.design.terms.find((term) => term.role === role && nameOf(term.factor) === nameOf(factor));
      const gainAt = old
        ? gainInModel(hindsight, old)
        : (size: number) => (screen ??= screened(residuals, { factor, cells }, knots))(role, size);
      // While few points are played, a term of the choice passes for one of the level. And while it is followed, it is little tested.
      const isHourly = role === 'choice' && factor[0].field === TIME;
      const verdict = judged(gainAt, old, usual, isHourly ? prior * PRIOR_TERM.hourly : Math.max(prior, inherited));
      if (verdict.chance > (old ? TERM.least : TERM.joins) * crowding) terms.push({ factor, role, cells, ...verdict });
      inherited = PRIOR_TERM.inherited * verdict.chance;
      const weights = old ? weightsOf(old) * (role === 'level' ? 1 : model.sites.points.length) : 0;
      yield 100 + (old ? weights ** 3 / 500 : pools.length / 5);
    }
  }
  return { terms: fitting(terms, space), knots };
}
