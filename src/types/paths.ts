// A path is checked by following it, one key at a time. A union of all paths would make a large schema slow to
// compile, and a recursive one impossible.

/** The keys of a path, as a tuple. */
export type KeysOf<P extends string, Done extends string[] = []> = string extends P
  ? string[]
  : P extends `["${infer Key}"]${infer Rest}`
    ? AfterBracket<Rest, [...Done, Key]>
    : P extends `['${infer Key}']${infer Rest}`
      ? AfterBracket<Rest, [...Done, Key]>
      : P extends `[${infer Index}]${infer Rest}`
        ? AfterBracket<Rest, [...Done, Index]>
        : P extends `${infer Head}[${infer Rest}`
          ? KeysOf<`[${Rest}`, DottedKeys<Head, Done>>
          : DottedKeys<P, Done>;

type AfterBracket<Rest extends string, Done extends string[]> = Rest extends ''
  ? Done
  : KeysOf<Rest extends `.${infer Next}` ? Next : Rest, Done>;
type DottedKeys<P extends string, Done extends string[]> = P extends `${infer Key}.${infer Rest}`
  ? DottedKeys<Rest, [...Done, Key]>
  : [...Done, P];

type Child<T, Key> = unknown extends T
  ? T
  : T extends readonly unknown[]
    ? `${Key & (string | number)}` extends infer Index extends `${number}`
      ? T[Index extends keyof T ? Index : number]
      : never
    : T extends object
      ? Key extends keyof T
        ? T[Key]
        : string extends Key
          ? T[keyof T]
          : Key extends `${infer Index extends number}`
            ? T[Index & keyof T]
            : T[`${Key & number}` & keyof T]
      : never;

/** `never` where the keys lead nowhere, and `unknown` where they are not known until the program runs. */
export type ValueAt<T, Keys> = Keys extends readonly [infer Key, ...infer Rest]
  ? ValueAt<Child<T, Key>, Rest>
  : Keys extends readonly []
    ? T
    : 0 extends 1 & Child<T, '~any key'>
      ? Child<T, '~any key'>
      : unknown;

type Names<T> = T extends readonly unknown[] ? '0' : T extends object ? `${keyof T & (string | number)}` : never;

/**
 * The paths that continue from the last valid key. An editor offers them as completions, and a type error lists them.
 */
type Completions<T, P extends string, Done extends string = ''> = P extends `${infer Key}.${infer Rest}`
  ? [Child<T, Key>] extends [never]
    ? `${Done}${Names<T>}`
    : Completions<Child<T, Key>, Rest, `${Done}${Key}.`>
  : `${Done}${Names<T>}`;

/** A path if it leads somewhere in `T`, and otherwise the paths that could have been meant. */
export type CheckedPath<T, P extends string> = P extends unknown
  ? [ValueAt<T, KeysOf<P>>] extends [never]
    ? NoInfer<Completions<T, P>>
    : P
  : never;

/** An array of keys if it leads somewhere in `T`, and otherwise `never`. */
export type CheckedKeys<T, Keys> = [ValueAt<T, Keys>] extends [never] ? never : Keys;
