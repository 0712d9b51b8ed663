export { createConfig } from './setup/create-config.js';
export { explain, type ExplainOptions } from './operations/explain/explain.js';
export { override, withOverrides } from './operations/override/override.js';
export { redacted } from './operations/explain/redacted.js';
export { snapshot } from './operations/plain-data.js';
export type { CheckedKeys, CheckedPath, KeysOf, ValueAt } from './types/paths.js';
export type {
  AnyConfig,
  Clearable,
  Config,
  ConfigData,
  DeepPartial,
  Frozen,
  InputOf,
  LiteralLocation,
  Members,
  Mirror,
  Mutable,
  NoSchemas,
  OutputOf,
  Section,
  WholeFile,
} from './types/config.js';
export { unset } from './operations/unset.js';
export { validate } from './operations/validate/validate.js';
export { ConfigError, type ErrorCode, type Issue, type Origin } from './core/errors.js';
export type { Source, SourceData } from './features/sources/source.js';
export type { Decrypter } from './formats/options.js';
export { type FetchOptions, fetchSources } from './operations/live/fetch-sources.js';
export type { WatchOptions } from './operations/live/listeners.js';
export { reload } from './operations/live/reload.js';
export { type Listener, watch, type Watcher } from './operations/live/watch.js';
export type { SchemaIssue, SchemaResult, StandardSchema } from './features/schema/description.js';
export type { Explanation } from './operations/explain/explain-leaf.js';
export type {
  ConfigOptions,
  EnvAlias,
  EnvOptions,
  Location,
  Schemas,
  TagOption,
  Untyped,
  YamlOptions,
} from './setup/options.js';
export type { Change } from './common/diff.js';
export { flatten } from './common/flatten.js';
export type { Limits } from './core/tree/limits.js';
export { merge, type MergedAll } from './core/tree/merge.js';
export type { Path } from './core/tree/path.js';
export { dump, type DumpOptions } from './operations/write/dump.js';
export { edit, type EditableFile, save, type SetOptions } from './operations/write/edit.js';
export type { WriteOptions } from './operations/write/write-file.js';
