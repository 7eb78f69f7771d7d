// Every change is followed. Only one that was abrupt, or has plainly moved the best point, is reported.
import { sumOf } from '#core';
import { REPORT, WAIT } from '../constants.js';
import type { Pool } from './history/pool.js';
import type { Chapter, Sighting, Story } from './model/story.js';
import type { Tracker } from './model/tracker.js';

/** So few steps have not shown the noise's tails, and in a short history so few repeats have not shown its size. */
const UNMEASURED = { steps: 48, pools: 300, pairs: 16 };

/** Whether a point far from the last leader now leads, and its gap has risen beyond doubt. In a glide it would be near. */
function hasMovedBest({ belief }: Story, { features, leader: former, gaps }: Sighting): boolean {
  const leader = belief.leaderFor(features);
  const near = belief.model.sites.near(leader).slice(0, gaps.length);
  const [before, doubtBefore] = gaps[near.indexOf(Math.max(...near))];
  const [now, doubt] = belief.gapOf(leader, former, features);
  // The leader is the luckiest of many.
  const least = Math.sqrt((REPORT.moved ** 2 + 4 * Math.log(gaps.length / 2)) * (doubt + doubtBefore));
  return now > Math.sqrt(doubt) && now - before > least && near[former] < REPORT.near;
}

export function hasSureChange(tracker: Tracker, history: readonly Pool[], start: number, reported: number): boolean {
  if (history.length < UNMEASURED.pools && sumOf(history, ({ pairs }) => pairs) < UNMEASURED.pairs) return false;
  const [{ top, beam }, { ratio }] = [tracker, tracker.model.parameters];
  const [wait, first] = [WAIT.steps + WAIT.moved * ratio, start + UNMEASURED.steps + WAIT.moved * ratio];
  // Given longer, a glide too would take the leader far.
  const since = Math.max(reported + wait, first, top.belief.clock - WAIT.most * wait);
  function beliefIn(steps: number, isNews: (story: Story, sighting: Sighting) => boolean): number {
    const isRipe = ({ clock, event: { kind } }: Chapter): boolean =>
      kind !== 'jump' && kind !== 'outlier' && top.belief.clock - clock >= steps;
    const changesIn = (story: Story): Chapter[] => story.chapters(since).filter(isRipe);
    const believers = beam.filter((one) => changesIn(one).some(({ sighting }) => sighting && isNews(one, sighting)));
    return sumOf(believers, ({ weight }) => weight) / sumOf(beam, ({ weight }) => weight);
  }
  const isAbrupt = beliefIn(2 + WAIT.abrupt * ratio, (_, { shock }) => shock >= REPORT.abrupt) >= REPORT.sure;
  const hasMoved = beliefIn(wait, hasMovedBest) >= REPORT.likely;
  return tracker.doubted.size === 0 && (isAbrupt || hasMoved);
}
