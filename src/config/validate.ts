import { attempt, throwAll, warning } from '../error.js';
import { storeOf } from './store.js';
import { strays } from './strays.js';
import type { AnyConfig } from './typed.js';

/** Loads every section, and throws one error that holds every issue. It warns of what reaches no section. */
export function validate(config: AnyConfig): void {
  const store = storeOf(config);
  store.catalog.requireDirectory();
  throwAll<unknown>([
    ...store.names().map((name) => attempt(() => store.section(name))),
    attempt(() => strays(store).forEach((issue) => store.settings.onWarning(warning(issue)))),
  ]);
}
