import { atCaller } from '../error.js';
import { findRedacted } from '../store/lookup.js';
import type { Untyped } from '../store/options.js';
import { storeOf } from '../store/store-of.js';
import { parsePathOrRoot, type Path } from '../tree/path.js';
import type { AnyConfig } from './typed.js';

/** A plain copy of the config, or of the value at a path, with `'[redacted]'` for each secret. It suits JSON loggers. */
export function redacted(config: AnyConfig, path: Path = []): Untyped {
  return atCaller(() => findRedacted(storeOf(config), parsePathOrRoot(path)));
}
