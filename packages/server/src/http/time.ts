import { DAY, InputError, show } from '#core';

const HOUR = DAY / 24;
/** A time is taken to be in another unit if it would then lie within so many milliseconds of now. */
const PLAUSIBLE = 3650 * DAY;
const UNITS = { seconds: 1000, microseconds: 1e-3, nanoseconds: 1e-6 };

/** A request's time in milliseconds. One in seconds would stretch a window a thousandfold, and one ahead would close it. */
export function timeOf(given: number | string | null | undefined): number | undefined {
  if (given === null || given === undefined) return undefined;
  const [time, now] = [typeof given === 'string' ? Date.parse(given) : given, Date.now()];
  const unit = Object.entries(UNITS).find(([, factor]) => given === time && Math.abs(factor * time - now) < PLAUSIBLE);
  if (unit)
    throw new InputError(`time must be in milliseconds since 1970, got ${show(given)}, which looks like ${unit[0]}`);
  if (time > now + HOUR)
    throw new InputError(
      `time must be at most an hour ahead of the server's clock, ${new Date(now).toISOString()}, got ${show(given)}. Check the sender's clock and time zone.`,
    );
  return time;
}
