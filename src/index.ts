export {
  ConfigError,
  type ErrorCode,
  type Issue,
  type Limits,
  type Location,
  type Origin,
  type Path,
  type Untyped,
} from '#core';
export type { Marks, SchemaIssue, SchemaResult, StandardSchema } from '#features/schema';
export type { Source, SourceData } from '#features/sources';
export type { ExplainOptions, Explanation } from '#operations/explain';
export type { FetchOptions, Listener, Watcher, WatchOptions } from '#operations/live';
export type { DumpOptions, EditableFile, SetOptions, WriteOptions } from '#operations/write';
export type { Change } from './common/diff.js';
export { flatten } from './common/flatten.js';
export type { Schemas } from './features/schema/options.js';
export type { EnvAlias, EnvOptions } from './features/variables/options.js';
export type { Decrypter, Parser, TagOption, YamlOptions } from './formats/options.js';
export {
  dump,
  edit,
  explain,
  fetchSources,
  override,
  redacted,
  reload,
  save,
  validate,
  validateOrExit,
  watch,
  withOverrides,
} from './operations/index.js';
export { merge, type MergedAll, snapshot, unset } from './operations/plain-data.js';
export { createConfig } from './setup/create-config.js';
export type { ConfigOptions } from './setup/options.js';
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
export type { CheckedKeys, CheckedPath, KeysOf, ValueAt } from './types/paths.js';
