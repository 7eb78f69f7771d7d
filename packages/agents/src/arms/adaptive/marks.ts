/** Kept marks lie at most this share of their age apart. */
const SPACING = 1 / 4;

/** Thins the starts of the intervals that a test looks at, so that their number grows with the logarithm of the time. */
export function thinned<Mark extends { readonly at: number }>(marks: readonly Mark[], now: number): Mark[] {
  let last = -Infinity;
  return marks.filter(({ at }, i) => {
    const next = marks[i + 1]?.at ?? Infinity;
    const isNeeded = next - last > SPACING * (now - at);
    if (isNeeded) last = at;
    return isNeeded;
  });
}
