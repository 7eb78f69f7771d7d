export const MOST_LOG_ROWS: number = 2_000_000;
export const MOST_INPUTS: number = 8;
/** Fewer rows than this cannot show a change, and none is looked for. */
export const LEAST_ROWS: number = 24;
