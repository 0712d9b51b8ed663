import { problem } from '../error.js';
import type { Decrypter } from '../files/text-parsing.js';
import type { StandardSchema } from '../schema/description.js';
import { MAX_DEPTH } from '../tree/limits.js';
import { builtInType, isList, isMapping, isObject, type Mapping, unwrap } from '../tree/plain.js';
import { didYouMean } from '../tree/spelling.js';
import { isKnownEncoding } from '../yaml/decode.js';

/** Throws if the option of this name has the wrong type. JavaScript callers have no compiler to tell them. */
export type Check = (value: unknown, name: string) => void;

export function must(be: string, test: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!test(value)) throw problem('USAGE', `${name} must be ${be}`);
  };
}

export function oneOf(...choices: string[]): Check {
  return must(choices.map((choice) => `'${choice}'`).join(' or '), (value) => choices.includes(value as string));
}

export function fields(checks: Record<string, Check>): Check {
  return (value, name) => {
    must('an object', isMapping)(value, name);
    for (const [key, field] of Object.entries(value as object)) {
      if (!Object.hasOwn(checks, key)) {
        throw problem('USAGE', `${name}.${key} is not an option${didYouMean(key, Object.keys(checks))}`);
      }
      if (field !== undefined) checks[key]?.(field, `${name}.${key}`);
    }
  };
}

function each(check: Check): Check {
  return (value, name) => {
    must('an object', (given) => typeof given === 'object' && given !== null && !isList(given))(value, name);
    for (const [key, field] of Object.entries(value as object)) check(field, `${name}.${key}`);
  };
}

export function listOf(check: Check): Check {
  return (value, name) => {
    must('a list', isList)(value, name);
    (value as unknown[]).forEach((item, index) => check(item, `${name}[${index}]`));
  };
}

function oneOrList(check: Check): Check {
  return (value, name) => [value].flat().forEach((item) => check(item, name));
}

export const aBoolean = must('true or false', (value) => typeof value === 'boolean');
export const aFunction = must('a function', (value) => typeof value === 'function');
const aName = must('a string that is not empty', (value) => typeof value === 'string' && value !== '');
const aLimit = must('a positive number', (value) => typeof value === 'number' && value >= 1);
const aLocation = must(
  'a path or a file: URL',
  (value) => (typeof value === 'string' && value !== '' && !value.includes('\0')) || builtInType(value) === 'URL',
);
const isSchema = (value: unknown): boolean =>
  typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function';
const aSchema = must('a zod schema or another Standard Schema', isSchema);

export const aString = must('a string', (value) => typeof value === 'string');
const aPath = must(
  "a path such as 'db.port'",
  (value) => (typeof value === 'string' || isList(value)) && value.length > 0,
);
const anAlias: Check = (value, name) => {
  if (!isMapping(value)) return aPath(value, name);
  fields({ to: listOf(aPath), as: oneOf('json', 'string') })(value, name);
  must('a list of paths', (to) => isList(to) && to.length > 0)(value.to, `${name}.to`);
};
/** Whether a timer can wait this many milliseconds. */
export function isDelay(value: unknown): boolean {
  return typeof value === 'number' && value >= 1 && value < 2 ** 31;
}

export const aDelay = must('a number of milliseconds', isDelay);
// A source may be an instance of a class, with members of its own.
const aSource: Check = (value, name) => {
  must('an object', isObject)(value, name);
  const { name: title, fetch, watch, refresh, optional, secret } = value as Mapping;
  aName(title, `${name}.name`);
  aFunction(fetch, `${name}.fetch`);
  fields({ watch: aFunction, refresh: aDelay, optional: aBoolean, secret: aBoolean })(
    { watch, refresh, optional, secret },
    name,
  );
};
const aProfile = must(
  "a name other than 'local'",
  (value) => typeof value === 'string' && !/(?:^|\.)local$/.test(value.trim()),
);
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

export const checkDirectories = oneOrList(aLocation);

export const checkOptions = fields({
  schema: aSchema,
  schemas(value, name) {
    if (isSchema(value))
      throw problem('USAGE', `${name} takes a schema for each section; for one schema of the whole config, use schema`);
    each(aSchema)(value, name);
  },
  defaults: must('an object with a key for each section', (value) => isMapping(unwrap(value))),
  optional: aBoolean,
  profile: oneOrList(aProfile),
  secretsDir: oneOrList(aLocation),
  env: fields({
    prefix: aString,
    aliases: each(anAlias),
    files: oneOrList(aLocation),
    source: must('an object', isObject),
  }),
  argv: listOf(aString),
  interpolate: aBoolean,
  inherit: aBoolean,
  secrets: listOf(aPath),
  notSecret: listOf(aPath),
  decrypt: must(
    'what sops() returns',
    (value) => typeof (value as Partial<Decrypter> | null)?.['~decrypt'] === 'function',
  ),
  sources: listOf(aSource),
  nested: aBoolean,
  include: aBoolean,
  local: aBoolean,
  extension: oneOrList(aName),
  yaml: fields({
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
  limits: fields({
    fileBytes: aLimit,
    depth: must(
      `a number from 1 to ${MAX_DEPTH}`,
      (value) => typeof value === 'number' && value >= 1 && value <= MAX_DEPTH,
    ),
    values: aLimit,
  }),
  cache: aLocation,
  onWarning: aFunction,
});
