import type { Store } from '#core';

/** Only the command line sets this on `globalThis`, while it runs a module that may throw before it exports its config. */
export const ON_OPEN = Symbol.for('yamlfold.onOpen');
export type OnOpen = (store: Store) => void;

export function commandLineHook(): OnOpen | undefined {
  return (globalThis as { [ON_OPEN]?: OnOpen })[ON_OPEN];
}
