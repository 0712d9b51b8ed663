import {
  aBoolean,
  aDelay,
  aFunction,
  aString,
  type Check,
  checkTags,
  each,
  fields,
  listOf,
  must,
  oneOf,
  oneOrList,
} from '../core/checks.js';
import { problem } from '../core/errors.js';
import { isKnownEncoding } from '../core/files/decode.js';
import { MAX_DEPTH } from '../core/tree/limits.js';
import { builtInType, isList, isMapping, isObject, type Mapping, unwrap } from '../core/tree/plain.js';
import type { StandardSchema } from '../features/schema/description.js';
import type { Decrypter } from '../formats/options.js';

const aName = must('a string that is not empty', (value) => typeof value === 'string' && value !== '');
const aLimit = must('a positive number', (value) => typeof value === 'number' && value >= 1);
const aLocation = must(
  'a path or a file: URL',
  (value) => (typeof value === 'string' && value !== '' && !value.includes('\0')) || builtInType(value) === 'URL',
);
const isSchema = (value: unknown): boolean =>
  typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function';
const aSchema = must('a zod schema or another Standard Schema', isSchema);

const aPath = must(
  "a path such as 'db.port'",
  (value) => (typeof value === 'string' || isList(value)) && value.length > 0,
);
const anAlias: Check = (value, name) => {
  if (!isMapping(value)) return aPath(value, name);
  fields({ to: listOf(aPath), as: oneOf('json', 'string') })(value, name);
  must('a list of paths', (to) => isList(to) && to.length > 0)(value.to, `${name}.to`);
};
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
export const checkDirectories = oneOrList(aLocation);

export const checkOptions = fields({
  schema: aSchema,
  schemas(value, name) {
    if (isSchema(value))
      throw problem('USAGE', `${name} takes a schema for each section; for one schema of the whole config, use schema`);
    each(aSchema)(value, name);
  },
  defaults: must('an object with a key for each section', (value) => isMapping(unwrap(value))),
  embedded: each(
    must(
      "the file's text; have the bundler import it as text, as Vite does with { query: '?raw', import: 'default', eager: true }",
      (value) => typeof value === 'string',
    ),
  ),
  optional: aBoolean,
  profile: oneOrList(aProfile),
  secretsDir: oneOrList(aLocation),
  env: fields({
    prefix: aString,
    separator: oneOf('_', '__'),
    empty: oneOf('string', 'unset'),
    expand: aBoolean,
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
