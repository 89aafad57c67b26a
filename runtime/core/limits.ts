// Bounds on any input, so that a hostile or mistaken file ends in an error and not in a crash.

/** Of one file, and of the text that its aliases or placeholders expand to: 16 MiB. */
export const MAX_BYTES = 16_777_216;
/** Of nested values, imports and references. */
export const MAX_DEPTH = 100;
export const MAX_VALUES = 1_000_000;
