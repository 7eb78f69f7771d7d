// What an operator should look at now. Each message says what to do.
import { quantileOfSorted } from '#core';
import type { Engine } from './engine.js';
import { boundInWords, counted, rounded, spelled, wholeSpan } from './phrases.js';
import { asksInDebt } from './safety/budget.js';
import type { Gain, Readings } from './safety/gain.js';
import { capped, straysAmong } from './safety/strays.js';
import type { Declaration } from './settings/declaration.js';
import type { GuardStatus, TunerWarning } from './status-contract.js';

type Finding = string | false | undefined;

/** From how much each is worth a warning. Shares are of recent outcomes, and the rest are counts of asks. */
const LEAST = { failingShare: 0.5, failures: 5, lateShare: 0.05, late: 3, debt: 1000, silent: 500, held: 100 };
/** A capped value is named until so many others have come. */
const STRAY_MEMORY = 100_000;
/** Missing values are worth a warning once they make the gain's interval so many times as wide. */
const WIDENING = 1.25;
const MOST_NAMED = 3;

const widthOf = ({ low, high }: Gain): number => high - low;
const verdictOf = ({ low, high }: Gain): number => Number(low > 0) - Number(high < 0);

function ofGuard({ name, isExceeded, broken, ...bounds }: GuardStatus<Declaration>): Finding {
  const guard = `The guard on ${name} (${boundInWords(bounds)})`;
  const named = broken.slice(0, MOST_NAMED).map(({ settings, mean }) => `${spelled(settings)} (${rounded(mean)})`);
  if (isExceeded)
    return `${guard} is broken by what is being served. Look for a fault outside the settings, or pin ones that keep it.`;
  const more = broken.length > MOST_NAMED ? ' and others' : '';
  return (
    broken.length > 0 &&
    `${guard} is broken by ${named.join(', ')}${more}. Those are tried ever more rarely: mend or retire them.`
  );
}

function ofFailures({ basics: { failing, failed, timeline, added, timedOut } }: Engine): Finding {
  const isAll = failed >= LEAST.failures && timeline.told === added + timedOut;
  return (
    (isAll || failing > LEAST.failingShare) &&
    `${isAll ? 'All' : 'Most recent'} asks have failed, so there is little to learn from. Check the work that the settings go to.`
  );
}

function ofBudget({ basics: { budget, rules }, hasFloor }: Engine): Finding {
  const maxLoss = rules.baseline?.maxLoss;
  const asks = maxLoss === undefined ? 0 : asksInDebt(budget, maxLoss, hasFloor);
  return (
    asks > LEAST.debt &&
    `Tries may have lost all that maxLoss allows, so everyone gets the baseline for about ${Number(asks.toPrecision(2))} more asks. To go on sooner, raise maxLoss.`
  );
}

function ofLate({ basics: { late, rules } }: Engine, { inTime, withLate }: Readings): Finding {
  const turns =
    verdictOf(inTime) !== verdictOf(withLate) && Math.abs(withLate.mean - inTime.mean) > widthOf(inTime) / 20;
  const areMany = late.ages.length >= LEAST.late && late.recent > LEAST.lateShare * (late.recent + late.recentInTime);
  if (!rules.wait || late.ages.length === 0 || !(turns || areMany)) return false;
  const { ms, words } = wholeSpan(quantileOfSorted(Float64Array.from(late.ages).sort(), 0.98));
  const effect = turns
    ? ` With them the gain would be ${rounded(withLate.mean)}, and not ${rounded(inTime.mean)}.`
    : '';
  return `${counted(late.count, 'value')} came after the window, and taught the tuner nothing.${effect} A window of ${words} would take nearly all: set wait.ms to ${ms}.`;
}

function ofMissing({ basics: { rules } }: Engine, { missing, gain, inTime }: Readings): Finding {
  const remedy = rules.wait
    ? 'If a failure is worth something, such as 0, tell that value.'
    : 'If silence or a failure is worth something, such as 0, give the tuner a wait or tell that value.';
  return (
    missing > 0 &&
    widthOf(gain) > WIDENING * widthOf(inTime) &&
    `${counted(missing, 'ask')} failed or were never told, and the gain's interval allows for any value of theirs. ${remedy}`
  );
}

function ofStrays({ basics: { trial }, layout }: Engine): Finding {
  const { extremes } = trial;
  const strays = straysAmong(extremes).filter(({ serial }) => extremes.seen - serial < STRAY_MEMORY);
  const named = strays.map(
    ({ value, values }) => `${value} (at ${spelled(layout.named(values))}) as ${rounded(capped(extremes, value))}`,
  );
  return (
    strays.length > 0 &&
    `The gain and maxLoss cap ${counted(strays.length, 'value')} far from all others: ${named.join(', ')}. Check where such values come from.`
  );
}

export function warningsOf(
  engine: Engine,
  readings: Readings,
  guards: readonly GuardStatus<Declaration>[],
): TunerWarning[] {
  const { basics, book, layout } = engine;
  const { pin, timeline, timedOut, added, failed } = basics;
  const pinned = pin && spelled(layout.named(pin));
  const findings: [TunerWarning['code'], Finding | null][] = [
    [
      'pin-outside',
      pin &&
        !layout.permits(pin) &&
        `The pin ${pinned} is outside the present settings, and is still served. Lift it, or pin others.`,
    ],
    ['pinned', pin && `Pinned: everyone gets ${pinned}. To go on tuning, lift the pin.`],
    ...guards.map((guard): [TunerWarning['code'], Finding] => ['guard', ofGuard(guard)]),
    ['failing', ofFailures(engine)],
    ['budget', ofBudget(engine)],
    ['late', ofLate(engine, readings)],
    ['missing', ofMissing(engine, readings)],
    ['capped', ofStrays(engine)],
    [
      'silent',
      timedOut >= LEAST.silent &&
        timeline.told === timedOut + added &&
        failed === 0 &&
        `None of ${timedOut} asks has been told a value within its window. Check that tell is called, with the ask's id or unit.`,
    ],
    [
      'expired',
      book.counts.expired > 0 &&
        !basics.rules.wait &&
        `${counted(book.counts.expired, 'ask')} expired with no value. If silence means something, give the tuner a wait.`,
    ],
    [
      'held',
      book.held >= LEAST.held &&
        2 * book.held > timeline.told &&
        `${book.held} outcomes are not yet learned from, since earlier asks among the ${book.open} open ones have none. If those will stay silent, give the tuner a wait, or a shorter one.`,
    ],
  ];
  return findings.flatMap(([code, message]) => (message ? { code, message } : []));
}
