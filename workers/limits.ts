/** DuckDB spreads each query over every core, so more steps at once would only split its memory. */
export const STEPS_AT_ONCE = 3;
