export { createConfig } from './config/create-config.js';
export { explain, type ExplainOptions } from './config/explain.js';
export { override, withOverrides } from './config/override.js';
export { redacted } from './config/redacted.js';
export { snapshot } from './config/snapshot.js';
export type { CheckedKeys, CheckedPath, KeysOf, ValueAt } from './config/typed-path.js';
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
} from './config/typed.js';
export { unset } from './config/unset.js';
export { validate } from './config/validate.js';
export { ConfigError, type ErrorCode, type Issue, type Origin } from './error.js';
export type { Source, SourceData } from './sources/source.js';
export type { Decrypter } from './files/text-parsing.js';
export { type FetchOptions, fetchSources } from './live/fetch-sources.js';
export type { WatchOptions } from './live/listeners.js';
export { reload } from './live/reload.js';
export { type Listener, watch, type Watcher } from './live/watch.js';
export type { SchemaIssue, SchemaResult, StandardSchema } from './schema/description.js';
export type { Explanation } from './section/explain-leaf.js';
export type {
  ConfigOptions,
  EnvAlias,
  EnvOptions,
  Location,
  Schemas,
  TagOption,
  Untyped,
  YamlOptions,
} from './store/options.js';
export type { Change } from './tree/diff.js';
export { flatten } from './tree/flatten.js';
export type { Limits } from './tree/limits.js';
export { merge, type MergedAll } from './tree/merge.js';
export type { Path } from './tree/path.js';
export { dump, type DumpOptions } from './write/dump.js';
export { edit, type EditableFile, save, type SetOptions } from './write/edit.js';
export type { WriteOptions } from './write/write-file.js';
