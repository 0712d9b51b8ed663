import { attempt, combine, ConfigError } from '../error.js';
import { storeOf } from './store.js';
import type { AnyConfig } from './typed.js';

/** Loads every section, and throws one error that holds every issue. */
export function validate(config: AnyConfig): void {
  const store = storeOf(config);
  store.requireDirectory();
  const results = store.names().map((name) => attempt(() => store.section(name)));
  const errors = results.filter((result) => result instanceof ConfigError);
  if (errors.length > 0) throw combine(errors);
}
