import type { Mapping } from '../tree/plain.js';

/** What a schema says about a key besides its type. */
export interface Marks {
  readonly secret?: boolean | undefined;
  readonly description?: string | undefined;
}

/** The marks of a schema and its wrappers, outermost first. One whose value has another type is the user's own. */
export function marksOf(metas: readonly (Marks | Mapping | undefined)[]): Marks {
  const all = (name: keyof Marks): unknown[] => metas.map((meta) => meta?.[name]);
  return {
    // Where two marks disagree, hide.
    secret: all('secret').includes(true) || undefined,
    description: all('description').find((text) => typeof text === 'string'),
  };
}
