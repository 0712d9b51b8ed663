import { type ChecksOf, each, must, problem, type Settings, type Unit } from '#core';
import type { StandardSchema } from './description.js';
import type { MarkedKey } from './marked-keys.js';
import type { Outputs } from './outputs.js';
import type { SectionSchema, UserSchema } from './schema.js';
import type { SchemaValidator } from './validator.js';

/** A schema for each section that has one. */
export type Schemas = { readonly [section: string]: StandardSchema };

export interface SchemaOptions<S extends Schemas = Schemas, App = StandardSchema> {
  // In brackets, the compiler also accepts a schema whose type is a parameter.
  /** One zod schema, or any Standard Schema, that validates and types the whole config. Give this or `schemas`. */
  schema?: [App] extends [StandardSchema] ? App : StandardSchema;
  /** A zod schema, or any Standard Schema, for each section that should be validated and typed. */
  schemas?: S;
}

const isSchema = (value: unknown): boolean =>
  typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function';
const aSchema = must('a zod schema or another Standard Schema', isSchema);

export const SCHEMA_CHECKS: ChecksOf<SchemaOptions> = {
  schema: aSchema,
  schemas(value, name) {
    if (isSchema(value))
      throw problem('USAGE', `${name} takes a schema for each section; for one schema of the whole config, use schema`);
    each(aSchema)(value, name);
  },
};

export function usesSchemas({ schema, schemas = {} }: SchemaOptions): boolean {
  return schema !== undefined || Object.keys(schemas).length > 0;
}

/** What other features can ask about a config's schemas, whether it has `schema`, `schemas` or neither. */
export interface ConfigSchemas {
  readonly whole: UserSchema | undefined;
  readonly sections: ReadonlyMap<string, UserSchema>;
  /** Every key that has an `env` mark. */
  readonly allMarked: readonly MarkedKey[];
  /** The keys with an `env` mark in one section, with paths from the top of the config. */
  markedIn(name: string): readonly MarkedKey[];
  of(name: string): SectionSchema | undefined;
}

const NO_SCHEMAS: ConfigSchemas = {
  whole: undefined,
  sections: new Map(),
  allMarked: [],
  markedIn: () => [],
  of: () => undefined,
};

export function schemasOf({ validator }: Settings): ConfigSchemas {
  return (validator as SchemaValidator | undefined) ?? NO_SCHEMAS;
}

export function schemaOfUnit({ at: [name], pipeline }: Unit): UserSchema | undefined {
  const { whole, sections } = schemasOf(pipeline.settings);
  return name === undefined ? whole : sections.get(name);
}

/** The inputs and outputs of the last run of a unit's schema. */
export function outputsOf({ memory }: Unit): Outputs | undefined {
  return memory as Outputs | undefined;
}
