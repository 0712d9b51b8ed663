import { atCaller } from '../../core/errors.js';
import { findRedacted } from '../../core/store/lookup.js';
import { storeOf } from '../../core/store/store-of.js';
import { parsePathOrRoot, type Path } from '../../core/tree/path.js';
import type { Untyped } from '../../setup/options.js';
import type { AnyConfig } from '../../types/config.js';

/** A plain copy of the config, or of the value at a path, with `'[redacted]'` for each secret. It suits JSON loggers. */
export function redacted(config: AnyConfig, path: Path = []): Untyped {
  return atCaller(() => findRedacted(storeOf(config), parsePathOrRoot(path)));
}
