// Why these settings and no others: what is expected of each choice, how much it is served, and what bars it.
import { PointIndex, type Point } from '#core';
import { bestAt, bestPoint } from './best-settings.js';
import type { Engine } from './engine.js';
import { boundInWords, rounded } from './phrases.js';
import type { Believer } from './preview.js';
import type { Declaration } from './settings/declaration.js';
import type { ChoiceStatus } from './status-contract.js';

/** Of more combinations than `weighed`, only those that have been served are looked at. */
const MOST = { shown: 50, weighed: 1000, barred: 10 };
/** A choice with this share is shown, however poor it is. */
const NOTABLE = 0.03;

function candidatesOf({ layout, basics, traffic }: Engine, best: Point | undefined): Point[] {
  const isFew = layout.scales.reduce((product, { count }) => product * count, 1) <= MOST.weighed;
  // A reader that lacks `allowed` can vouch only for settings that have been asked for.
  const listed = isFew && (layout.allowed || !basics.restricted) ? layout.choices.points : [];
  const served = traffic.served.flatMap(({ values }) =>
    layout.permits(values) ? [layout.placeOf(values) as Point] : [],
  );
  return new PointIndex([...(best ? [best] : []), ...listed, ...served]).points;
}

/** @param leads - Whether it is expected to beat the best, which needs a reason even if it is only in doubt. */
function reasonAgainst({ guards }: Engine, point: Point, leads: boolean): string | undefined {
  const reasons = guards.objectionsTo(point).flatMap(({ rule, mean, bars }) => {
    if (!bars && !leads) return [];
    if (!rule) return 'it fails more often than the others';
    const bound = boundInWords({ [rule.kind]: rule.bound });
    return `${rule.name} must be ${bound}, and is ${mean === undefined ? 'not known' : rounded(mean)}`;
  });
  return reasons.join('; ') || undefined;
}

export function choicesOf(engine: Engine, believer: Believer): ChoiceStatus<Declaration>[] {
  const { layout, traffic, sign } = engine;
  const estimates = believer.policy.estimatesIn();
  const best = bestPoint(believer, estimates);
  const top = best ? estimates.predict(best).mean : Infinity;
  const rows = candidatesOf(engine, best).map((point): ChoiceStatus<Declaration> => {
    const [served, estimate] = [traffic.find(layout.valuesAt(point)), bestAt(believer, estimates, point)];
    const barred = reasonAgainst(engine, point, sign * estimate.mean > top);
    return {
      ...estimate,
      share: served ? traffic.shareOf(served) : 0,
      asked: served?.asked ?? 0,
      lastAsked: served ? (served.time ?? served.at) : null,
      ...(barred && { barred }),
    };
  });
  const first = rows.splice(0, best ? 1 : 0);
  rows.sort((a, b) => Number(Boolean(a.barred)) - Number(Boolean(b.barred)) || sign * (b.mean - a.mean));
  const notable = [
    ...rows.filter(({ share }) => share >= NOTABLE),
    ...rows.filter(({ barred }) => barred).slice(0, MOST.barred),
  ];
  const shown = new Set([...new Set([...notable, ...rows])].slice(0, MOST.shown - first.length));
  return [...first, ...rows.filter((row) => shown.has(row))];
}
