import {
  aLocation,
  type ChecksOf,
  CORE_CHECKS,
  type CoreOptions,
  fields,
  isMapping,
  type Location,
  oneOrList,
  problem,
  type Untyped,
} from '#core';
import type { StandardSchema } from '#features/schema';
import { EMBEDDED_CHECKS, type EmbeddedOptions } from '../features/embedded/options.js';
import { INCLUDE_CHECKS, type IncludeOptions } from '../features/includes/options.js';
import { INHERITANCE_CHECKS, type InheritanceOptions } from '../features/inheritance/options.js';
import { REFERENCE_CHECKS, type ReferenceOptions } from '../features/references/options.js';
import { RENAMED_CHECKS, type RenamedOptions } from '../features/renamed/options.js';
import { SCHEMA_CHECKS, type SchemaOptions, type Schemas, usesSchemas } from '../features/schema/options.js';
import { SECRET_CHECKS, type SecretOptions } from '../features/secrets/options.js';
import { SOURCE_CHECKS, type SourceOptions, usesSources } from '../features/sources/options.js';
import { VARIABLE_CHECKS, type VariableOptions } from '../features/variables/options.js';
import { FORMAT_CHECKS, type FormatOptions } from '../formats/options.js';

/** The options of `createConfig`. */
export interface ConfigOptions<S extends Schemas = Schemas, App = StandardSchema, Defaults = Untyped>
  extends
    CoreOptions<Defaults>,
    FormatOptions,
    SchemaOptions<S, App>,
    EmbeddedOptions,
    VariableOptions,
    ReferenceOptions,
    InheritanceOptions,
    RenamedOptions,
    IncludeOptions,
    SourceOptions,
    SecretOptions {}

const CHECKS: ChecksOf<ConfigOptions> = {
  ...CORE_CHECKS,
  ...FORMAT_CHECKS,
  ...SCHEMA_CHECKS,
  ...EMBEDDED_CHECKS,
  ...VARIABLE_CHECKS,
  ...REFERENCE_CHECKS,
  ...INHERITANCE_CHECKS,
  ...RENAMED_CHECKS,
  ...INCLUDE_CHECKS,
  ...SOURCE_CHECKS,
  ...SECRET_CHECKS,
};

/** Throws if the arguments of `createConfig` have a wrong type, or do not fit together. */
export function checkArguments(location: Location | readonly Location[], options: ConfigOptions): void {
  if (isMapping(location))
    throw problem(
      'USAGE',
      'the first argument is where the files are; for no file, pass [] first: createConfig([], options)',
    );
  oneOrList(aLocation)(location, 'the directory');
  fields(CHECKS)(options, 'options');
  if (options.env?.export && options.env.files === undefined)
    throw problem('USAGE', 'options.env.export copies the variables of dotenv files, so it needs options.env.files');
  if (options.schema && options.schemas)
    throw problem(
      'USAGE',
      'give options.schema for the whole config or options.schemas for each section, but not both',
    );
  const hasKeys = usesSchemas(options) || usesSources(options) || options.defaults !== undefined;
  if (!hasKeys && [location].flat().length === 0)
    throw problem('USAGE', 'the list of directories is empty, which needs a schema, defaults or a source');
}
