import type { Issue } from '../errors.js';
import type { Settings } from '../settings.js';
import type { Keys } from '../tree/plain.js';
import type { ConfigFile } from './config-file.js';

/** Another library's way of choosing files in the locations. All of them are whole files. */
export interface Layout {
  /** Lowest first. */
  files(settings: Settings): ConfigFile[];
  /** The file that an edit goes to, whether or not it exists. */
  target(settings: Settings, isLocal: boolean): ConfigFile;
  profiles(settings: Settings): string[];
  /** The warnings that the other library gives when it loads. It throws in the cases where that library throws. */
  check(settings: Settings): Issue[];
  /** The environment variables that it reads, each with the key that it sets. */
  variables(settings: Settings): [name: string, keys: Keys][];
}
