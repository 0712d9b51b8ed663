import { pathOfUrl, resolve } from '../platform/host/path.js';
import { aBoolean, aFunction, aLocation, aName, type ChecksOf, fields, must, oneOrList } from './checks.js';
import { type ConfigError, problem } from './errors.js';
import { type Limits, MAX_DEPTH } from './tree/limits.js';
import { isMapping, unwrap } from './tree/plain.js';

/** The type of a value that has no schema and no declared type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- With no schema and no Shape, reads are untyped on purpose.
export type Untyped = any;

/** A path, or a `file:` URL. */
export type Location = string | URL;

/** The options that belong to no feature. */
export interface CoreOptions<Defaults = Untyped> {
  /** Default values, which every file and environment variable overrides. Unlike a schema's defaults, they merge deeply. */
  defaults?: Defaults | undefined;
  /** The directory that relative paths in the arguments start from. Default: the process's working directory. */
  cwd?: Location | undefined;
  /** Allows a config of which no file or directory exists. */
  optional?: boolean;
  /** Also reads `name.<profile>.yaml`. With several profiles, later ones win. */
  profile?: string | readonly string[] | undefined;
  /** Reads subdirectories: `conf/services/billing.yaml` is `config.services.billing`. */
  nested?: boolean;
  /** `false` skips `name.local.yaml` files. */
  local?: boolean;
  /** The extensions of the files that are read in a directory. Default: `['.yaml', '.yml']`. */
  extension?: string | readonly string[];
  /** Limits on the size of a file, and on the depth and number of its values. */
  limits?: Partial<Limits>;
  /** Gets each warning. Default: `process.emitWarning`. */
  onWarning?: (warning: ConfigError) => void;
  /** Gets each notice of `validate`: something that may be a mistake. Default: `process.emitWarning`. */
  onNotice?: (notice: ConfigError) => void;
}

const aLimit = must('a positive number', (value) => typeof value === 'number' && value >= 1);
const aProfile = must(
  "a name other than 'local'",
  (value) => typeof value === 'string' && !/(?:^|\.)local$/.test(value.trim()),
);

export const CORE_CHECKS: ChecksOf<CoreOptions> = {
  defaults: must('an object with a key for each section', (value) => isMapping(unwrap(value))),
  cwd: aLocation,
  optional: aBoolean,
  profile: oneOrList(aProfile),
  nested: aBoolean,
  local: aBoolean,
  extension: oneOrList(aName),
  limits: fields({
    fileBytes: aLimit,
    depth: must(
      `a number from 1 to ${MAX_DEPTH}`,
      (value) => typeof value === 'number' && value >= 1 && value <= MAX_DEPTH,
    ),
    values: aLimit,
  }),
  onWarning: aFunction,
  onNotice: aFunction,
};

/** The absolute path of a location. A relative one starts from `cwd`. */
export function toPath(location: Location, cwd: string): string {
  if (typeof location === 'string' && !location.startsWith('file:')) return resolve(cwd, location);
  try {
    return resolve(pathOfUrl(String(location)));
  } catch {
    throw problem('USAGE', 'a URL of a file or directory must be a valid file: URL');
  }
}

/** The same for an option that takes one location or a list. */
export function toPaths(locations: Location | readonly Location[] | undefined, cwd: string): string[] {
  return [locations ?? []].flat().map((location) => toPath(location, cwd));
}
