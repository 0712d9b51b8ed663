import { attempt, combine, ConfigError, warning } from '../error.js';
import { storeOf } from './store.js';
import { strays } from './strays.js';
import type { AnyConfig } from './typed.js';

/** Loads every section, and throws one error that holds every issue. It warns of what reaches no section. */
export function validate(config: AnyConfig): void {
  const store = storeOf(config);
  store.requireDirectory();
  const results = [
    ...store.names().map((name) => attempt(() => store.section(name))),
    attempt(() => strays(store).forEach((issue) => store.settings.onWarning(warning(issue)))),
  ];
  const errors = results.filter((result) => result instanceof ConfigError);
  if (errors.length > 0) throw combine(errors);
}
