// Every change is followed. Only one that is sure, and was abrupt or has moved the best point, is reported.
import { sumOf } from '#core';
import { REPORT } from '../constants.js';
import type { Chapter, Story } from './model/story.js';
import type { Tracker } from './model/tracker.js';

/** So few steps have not shown the noise's tails. */
const UNMEASURED = 48;

/** Nudges that nothing gave away are how a slow glide is followed. */
const isNews = ({ event: { kind }, sighting }: Chapter): boolean =>
  sighting !== undefined &&
  kind !== 'jump' &&
  kind !== 'outlier' &&
  (kind !== 'nudge' || sighting.shock >= REPORT.abrupt);

/** The clocks are those of the first reward, and of the last report. */
export function hasSureChange(tracker: Tracker, start: number, reported: number): boolean {
  const { top, beam, model } = tracker;
  const changeIn = (story: Story): Chapter | undefined =>
    story
      .chapters(Math.max(reported + REPORT.steps, start + UNMEASURED + REPORT.young * model.parameters.ratio))
      .findLast(isNews);
  const change = changeIn(top);
  if (!change?.sighting || tracker.doubted.size > 0) return false;
  const { shock, features, leader: former } = change.sighting;
  const wait = (shock >= REPORT.abrupt ? 2 : REPORT.steps) + REPORT.perNoise * model.parameters.ratio;
  const belief = sumOf(beam, (story) => (changeIn(story) ? story.weight : 0)) / sumOf(beam, ({ weight }) => weight);
  if (top.belief.clock - change.clock < wait || belief < REPORT.sure) return false;
  const leader = tracker.leaderFor(features);
  const [lead, doubt] = top.belief.gapOf(leader, former, features);
  const isAhead = lead > REPORT.moved * Math.sqrt(doubt);
  return shock >= REPORT.abrupt || (isAhead && model.sites.near(former)[leader] < REPORT.near);
}
