// The form in which zod 4 keeps a schema. Zod 3's and valibot's are translated into it, so that one walk describes all three.

import { type ConfigError, type Mapping, problem } from '#core';
import type { SchemaIssue } from '../description.js';

export interface Zod {
  readonly _zod: {
    readonly def: Definition;
    /** What a lazy schema stands for. */
    readonly innerType?: Zod | undefined;
    readonly optin?: string | undefined;
    readonly version?: { readonly minor: number };
    run: Run;
    /** Like `run`, but without the schema's own checks. */
    parse?: Run;
  };
  readonly meta?: () => Mapping | undefined;
}

type Run = (payload: { value: unknown; issues: [] }, context: { async: false; jitless?: true }) => RunResult;

/** A refinement, or a bound such as `.min()`. It may change the payload's value too. */
interface Check {
  readonly _zod: { readonly def: { readonly check: string }; check(payload: RunResult): unknown };
}

export interface RunResult {
  readonly value: unknown;
  readonly issues: readonly SchemaIssue[];
}

/** Which of these a definition has depends on its `type`. */
export type Definition = Record<
  'innerType' | 'in' | 'out' | 'left' | 'right' | 'element' | 'keyType' | 'valueType',
  Zod
> & {
  readonly type: string;
  readonly coerce?: boolean;
  readonly mode?: string;
  /** Only a codec's pipe has this. */
  readonly transform?: (value: unknown, payload: RunResult) => unknown;
  readonly checks?: readonly Check[];
  readonly shape: Mapping;
  readonly catchall?: Zod;
  readonly options: Zod[];
  readonly items: Zod[];
  readonly rest?: Zod | null;
  readonly values: unknown[];
  readonly entries: Mapping;
  readonly defaultValue: unknown;
};

export type Translation = Partial<Definition> & { readonly type: string };

/** A part that has no schema of its own in its library. */
export function syntheticSchema(def: Translation, run = (value: unknown): RunResult => ({ value, issues: [] })): Zod {
  return { _zod: { def: def as Definition, run: ({ value }) => run(value) } };
}

export function mixedVersions(): ConfigError {
  const cause =
    "duration() and byteSize() are of the version that import 'zod' gives, so write the schema with that one";
  return problem('USAGE', `the schema mixes zod 3 and zod 4; ${cause}`);
}
