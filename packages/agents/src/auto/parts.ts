/** The parts of `auto` that an ablation can leave out. `exploration` is the forced one. */
export const PARTS = ['outliers', 'shifts', 'drift', 'exploration', 'refits', 'level', 'link', 'returns'] as const;

export type Part = (typeof PARTS)[number];
