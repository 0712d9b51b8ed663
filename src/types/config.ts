import type { Untyped } from '#core';
import type { StandardSchema } from '#features/schema';
import type { CheckedKeys, CheckedPath, KeysOf, ValueAt } from './paths.js';

/** The type of `schemas` when there are none. */
export type NoSchemas = Record<never, never>;

type Inferred<S, Side extends 'input' | 'output'> = S extends StandardSchema
  ? NonNullable<S['~standard']['types']>[Side]
  : never;

type Sections<Shape, S, Side extends 'input' | 'output'> = unknown extends Shape
  ? [keyof S] extends [never]
    ? Record<string, Untyped>
    : { [Name in keyof S]: Inferred<S[Name], Side> }
  : [keyof S] extends [never]
    ? Shape
    : { [Name in keyof Shape as Exclude<Name, keyof S>]: Shape[Name] } & { [Name in keyof S]: Inferred<S[Name], Side> };

type Whole<Shape, S, App, Side extends 'input' | 'output'> =
  unknown extends Inferred<App, Side>
    ? Sections<Shape, S, Side>
    : [Inferred<App, Side>] extends [never]
      ? Sections<Shape, S, Side>
      : Inferred<App, Side>;

/**
 * The type of the data that is read. It comes from the schema of the whole config, or else from `Shape` and the section
 * schemas.
 */
export type OutputOf<Shape, S, App = unknown> = Whole<Shape, S, App, 'output'>;
/** Like `OutputOf`, but for the input of the schemas. This is the type of runtime values. */
export type InputOf<Shape, S, App = unknown> = Whole<Shape, S, App, 'input'>;

type Method = (...parameters: never[]) => unknown;
type MethodNames<T> = { [K in keyof T]-?: 0 extends 1 & T[K] ? never : T[K] extends Method ? K : never }[keyof T];

/** Whether T is one value and not a mapping. A type with methods is treated as a class, such as Date or Buffer. */
type IsWhole<T> = T extends Method ? true : T extends object ? ([MethodNames<T>] extends [never] ? false : true) : true;

/** The compiler expands a mapped array at once, which never ends for a recursive type. So only tuples are mapped. */
type IsTuple<T extends readonly unknown[]> = T[number][] extends T ? false : true;

/** `T` as a config gives it: readonly at every depth. */
export type Frozen<T> = unknown extends T
  ? T
  : T extends readonly unknown[]
    ? IsTuple<T> extends true
      ? { readonly [K in keyof T]: Frozen<T[K]> }
      : readonly Frozen<T[number]>[]
    : IsWhole<T> extends true
      ? T
      : { readonly [K in keyof T]: Frozen<T[K]> };

/** `T` as `snapshot` gives it: writable at every depth. */
export type Mutable<T> = unknown extends T
  ? T
  : T extends Clearable<infer Data>
    ? '~data' extends keyof T['clear']
      ? Thawed<Data>
      : Thawed<T>
    : Thawed<T>;

type Thawed<T> = T extends readonly unknown[]
  ? IsTuple<T> extends true
    ? { -readonly [K in keyof T]: Mutable<T[K]> }
    : Mutable<T[number]>[]
  : IsWhole<T> extends true
    ? T
    : { -readonly [K in keyof T]: Mutable<T[K]> };

/** `T` with every key optional, at any depth. A list or an instance stays whole. */
export type DeepPartial<T> = unknown extends T
  ? T
  : T extends readonly unknown[]
    ? Readonly<T>
    : IsWhole<T> extends true
      ? T
      : { readonly [K in keyof T]?: DeepPartial<T[K]> };

type IsBranch<T> = unknown extends T
  ? 0 extends 1 & T
    ? true
    : false
  : [IsWhole<NonNullable<T>>] extends [false]
    ? true
    : false;

/** Every branch is present, so that any depth can be assigned, and every leaf is optional, so that it can be deleted. */
export type Mirror<T> = 0 extends 1 & T
  ? T
  : T extends unknown
    ? { -readonly [K in keyof T as IsBranch<T[K]> extends true ? K : never]-?: Mirror<NonNullable<T[K]>> } & {
        -readonly [K in keyof T as IsBranch<T[K]> extends true ? never : K]?: T[K];
      }
    : never;

// The members `~data` and `~types` exist only for the compiler: they let a function find the types of its argument.
/** What a section that is a mapping or a list has besides its data. */
export type Clearable<Data> = {
  /** Forgets this section, so that its files are read again at the next access. Overrides are kept. */
  readonly clear: (() => void) & { readonly '~data'?: [Data] };
};

/** A config, as the parameter of a function. */
export type AnyConfig<Out = unknown, In = unknown> = {
  /** Whether a path is set. `null` is a value. */
  readonly has: ((path: string | Keys) => boolean) & { readonly '~types'?: [Out, In] };
};

/** The data of a config, without its four members. Any other type is itself. */
export type ConfigData<T> = T extends AnyConfig<infer Out> & { runtime: object } ? Out : T;

/** `config.<name>`. A mapping or list has `clear`, and so has an instance that may be made of a file of its own. */
export type Section<T, HasOwnFile extends boolean = true> = 0 extends 1 & T
  ? T
  : unknown extends T
    ? HasOwnFile extends true
      ? Clearable<T>
      : T
    : T extends object
      ? [HasOwnFile, T extends readonly unknown[] ? false : IsWhole<T>] extends [false, true]
        ? Frozen<T>
        : 'clear' extends keyof T
          ? string extends keyof T
            ? Frozen<T> & Clearable<T>
            : Frozen<T>
          : Frozen<T> & Clearable<T>
      : T;

/** A location whose name shows that it is a whole file. */
export type WholeFile = `${string}.${'yaml' | 'yml' | 'json' | 'jsonc' | 'json5' | 'toml'}`;

/** A location that is written out in the source. */
export type LiteralLocation = `${string & {}}${string}`;

// Without NoInfer, `const port: number = config.get(...)` makes the compiler search backwards for a path.
type Found<Out, Keys> = NoInfer<Frozen<Exclude<ValueAt<Out, Keys>, undefined>>>;
type Keys = readonly (string | number)[];

/** The four members of the root. */
export interface Members<Out, In> extends AnyConfig<Out, In> {
  /** The value at a path. Throws `KEY_NOT_FOUND` if it is not set and there is no fallback. */
  get<P extends string>(path: CheckedPath<Out, P>): Found<Out, KeysOf<P>>;
  get<P extends string, Fallback>(path: CheckedPath<Out, P>, fallback: Fallback): Found<Out, KeysOf<P>> | Fallback;
  get<const K extends Keys>(keys: CheckedKeys<Out, K>): Found<Out, K>;
  get<const K extends Keys, Fallback>(keys: CheckedKeys<Out, K>, fallback: Fallback): Found<Out, K> | Fallback;

  /** Forgets one section, or all, so that the files are read again at the next access. Overrides are kept. */
  clear(name?: keyof Out & string): void;
  /** Values that override every file and environment variable, and survive `clear`. */
  get runtime(): Mirror<In> & { clear(name?: keyof In & string): void };
  set runtime(values: DeepPartial<In>);
}

/** What `createConfig` returns: the four members, and each section under its name. */
export type Config<Out = Record<string, Untyped>, In = Out, HasOwnFiles extends boolean = true> = Members<Out, In> & {
  readonly [Name in keyof Out as Exclude<Name, keyof Members<Out, In>>]: Section<Out[Name], HasOwnFiles>;
};
