let template: number[] = [];

/**
 * A plain array of doubles with no spare room. A typed array costs some 300 bytes beside its numbers, which is most
 * of a small model's size, and it is slower to create.
 */
export function zeros(length: number): number[] {
  // An array that has held a fraction is stored as doubles, and so are its slices.
  if (template.length <= length) template = Array.from({ length: 2 * length + 1 }, () => 0.5).fill(0);
  return template.slice(0, length);
}
