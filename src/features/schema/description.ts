import type { Key } from '#core';
import type { KeyMarks } from './marks.js';

export type ValueType = 'string' | 'number' | 'bigint' | 'boolean' | 'null' | 'array' | 'object';

/** The part of Standard Schema (https://standardschema.dev) that yamlfold needs. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

/** One validation issue of a Standard Schema. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The result of a Standard Schema: its output, or its issues. */
export type SchemaResult =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** Runs one part of a schema. Undefined if that threw, or is asynchronous. */
export type SchemaRunner = (value: unknown) => SchemaResult | undefined;

/** One alternative that a schema has at one place. The schemas in it are still in their library's own form. */
export interface Branch {
  /** Undefined where it takes anything, or something that YAML has no type for. */
  readonly types?: readonly ValueType[];
  /** All that a literal or an enum takes. */
  readonly values?: readonly unknown[];
  readonly named?: Readonly<Record<string, unknown>>;
  /** The first items of a tuple. */
  readonly items?: readonly unknown[];
  /** The schema of every other key or item. */
  readonly rest?: unknown;
  /** Like `rest`, for when the schema depends on the key. */
  readonly restAt?: ((key: Key) => unknown) | undefined;
  /** Whether it hands any value to a function of the user's, which may want text that fits no type. */
  readonly takesText?: boolean;
  /** Whether all of its keys share one schema, even those that it names. */
  readonly isRecord?: boolean;
  /** Whether any other key is an error. */
  readonly isStrict?: boolean;
  /** Whether a function of the user's gets the value before this does. */
  readonly isPreprocessed?: boolean;
  readonly runAlone?: SchemaRunner;
  /** The option of a union that it comes from. */
  readonly option?: unknown;
  /** The required keys, for a schema whose parts cannot be run alone to find them. */
  readonly required?: readonly unknown[];
  /**
   * For a mapping or list that is passed to a user's function: `own` validates only its keys, and `before` and `after`
   * are the steps that run before and after that.
   */
  readonly steps?:
    { readonly before?: SchemaRunner; readonly own: SchemaRunner; readonly after?: SchemaRunner } | undefined;
  /** Whether its output is just the output of each key or item, under the same key. */
  readonly isSumOfParts?: boolean;
  /** Whether such steps cannot be run one by one. */
  readonly isSealed?: boolean;
}

/** A schema's default value for a key that is not set. */
export interface Preset {
  /** May call a function of the user's, which need not give the same value twice. */
  readonly read: () => unknown;
  /** Whether the value still goes through the schema, and so gets the defaults inside it. */
  readonly isInput: boolean;
}

/** What one schema says about its own value, with its wrappers removed and its unions split into branches. */
export interface Description {
  readonly branches: readonly Branch[];
  readonly preset: Preset | undefined;
  /** Whether it is wrapped as optional. Some such wrappers take a missing key, yet refuse `undefined`. */
  readonly isOptional?: boolean;
  /** For a schema with `.catch()`: runs the inner schema, to see whether the value would be replaced. */
  readonly catches?: SchemaRunner | undefined;
  readonly marks: () => KeyMarks;
  readonly runAlone?: SchemaRunner;
}

export type Describe = (schema: unknown) => Description;
