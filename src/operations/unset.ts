import { UNSET } from '../core/tree/plain.js';

/**
 * A symbol that removes the value below it, as `!reset` does in a file: `override(config, { db: { socket: unset } })`. Its
 * type is `never` so that it fits any key.
 */
export const unset = UNSET as never;
