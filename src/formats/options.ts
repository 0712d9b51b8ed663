import {
  aFunction,
  aLocation,
  type Check,
  type ChecksOf,
  each,
  fields,
  isKnownEncoding,
  type Keys,
  type Location,
  must,
  type Node,
  oncePerConfig,
  oneOf,
  type Settings,
  type Untyped,
} from '#core';
import type { TextFormat } from './text-format.js';
import type { Tags } from './text/tag.js';

/** The options that say how text is parsed. */
export interface FormatOptions {
  /** Adapts parsing to files that were written for another parser, and adds your own tags. */
  yaml?: YamlOptions;
  /** Reads other formats: a function for each extension, such as `{ '.toml': parseToml }`. */
  parsers?: Readonly<Record<string, Parser>> | undefined;
  /** Decrypts SOPS files: `sops()` from `yamlfold/sops`. */
  decrypt?: Decrypter | undefined;
  /** A directory in which parsed files are kept, so that a later process need not load the YAML parser. */
  cache?: Location | undefined;
}

/** Turns the text of a file into plain data, synchronously. */
export type Parser = (text: string) => unknown;

/** The `yaml` option: how files are parsed. */
export interface YamlOptions {
  /** What unquoted text such as `no` means. Default: `'1.2'`. A `%YAML` line in a file wins. */
  version?: '1.1' | '1.2';
  /** The encoding of files that are neither UTF-8 nor UTF-16, such as `'windows-1252'`. */
  encoding?: string;
  /** What to do with several documents in one file. Default: `'error'`. */
  documents?: 'error' | 'merge' | 'list';
  /** What to do with a key that is set twice in one mapping. Default: `'error'`. */
  duplicateKeys?: 'error' | 'last';
  /** What to do with a tag that is not in `tags`. Default: `'error'`. */
  unknownTags?: 'error' | 'ignore';
  /** Your own tags, such as `{ '!vault': (path) => lookUp(path) }`. */
  tags?: Readonly<Record<string, TagOption>>;
}

/** Makes a value from what follows a tag. With `dump` and `class`, instances can be written too. */
export type TagOption =
  | ((value: Untyped) => unknown)
  | {
      load: (value: Untyped) => unknown;
      dump?: (instance: Untyped) => unknown;
      class?: abstract new (...parameters: never[]) => unknown;
    };

/** What the `decrypt` option takes. `sops()` from `yamlfold/sops` makes one. */
export interface Decrypter {
  readonly '~decrypt': (...parameters: never[]) => unknown;
}

/** Turns the documents of an encrypted file into their plain values, or throws. */
export type Decrypt = (documents: readonly Node[], file: string, keys: Keys) => Node[];

const aTag: Check = (value, name) => {
  if (typeof value === 'function') return;
  fields({ load: aFunction, dump: aFunction, class: aFunction })(value, name);
  aFunction((value as { load?: unknown }).load, `${name}.load`);
};

export const checkTags: Check = (value, name) => {
  each(aTag)(value, name);
  const isFree = (tag: string): boolean => /^!(?!(?:reset|override|append)$)[^\s,[\]{}]+$/.test(tag);
  must("keyed by tags such as '!vault', other than !reset, !override and !append", () =>
    Object.keys(value as object).every(isFree),
  )(value, name);
};

export const FORMAT_CHECKS: ChecksOf<FormatOptions> = {
  yaml: /* @__PURE__ */ fields({
    version: oneOf('1.1', '1.2'),
    encoding: must(
      'an encoding that TextDecoder knows',
      (value) => typeof value === 'string' && isKnownEncoding(value),
    ),
    documents: oneOf('error', 'merge', 'list'),
    duplicateKeys: oneOf('error', 'last'),
    unknownTags: oneOf('error', 'ignore'),
    tags: checkTags,
  }),
  parsers(value, name) {
    each(aFunction)(value, name);
    must("keyed by extensions such as '.toml'", () =>
      Object.keys(value as object).every((key) => /^\.?[^./\\\s]+$/.test(key)),
    )(value, name);
  },
  decrypt: must(
    'what sops() returns',
    (value) => typeof (value as Partial<Decrypter> | null)?.['~decrypt'] === 'function',
  ),
  cache: aLocation,
};

export function toTags(tags: YamlOptions['tags'] = {}): Tags {
  return new Map(Object.entries(tags).map(([name, tag]) => [name, typeof tag === 'function' ? { load: tag } : tag]));
}

/** The user's own tags. */
export const tagsOf = oncePerConfig(({ options }) => toTags((options as FormatOptions).yaml?.tags));

export function formatOf(settings: Settings): TextFormat {
  return settings.format as TextFormat;
}

/** For text that must not be stored, because it came over the network or may never be written. */
export function withoutCache(settings: Settings): Settings {
  return { ...settings, format: formatOf(settings).withoutCache() };
}
