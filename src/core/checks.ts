import { problem } from './errors.js';
import { didYouMean } from './spelling.js';
import { builtInType, isList, isMapping, isObject } from './tree/plain.js';

/** Throws if the option of this name has the wrong type. JavaScript callers have no compiler to tell them. */
export type Check = (value: unknown, name: string) => void;

/** A check for each option in a group. The compiler refuses a new option that has none. */
export type ChecksOf<Options> = Record<keyof Options, Check>;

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

export function each(check: Check): Check {
  return (value, name) => {
    must('an object', (candidate) => isObject(candidate) && !isList(candidate))(value, name);
    for (const [key, field] of Object.entries(value as object)) check(field, `${name}.${key}`);
  };
}

export function listOf(check: Check): Check {
  return (value, name) => {
    must('a list', isList)(value, name);
    (value as unknown[]).forEach((item, index) => check(item, `${name}[${index}]`));
  };
}

export function oneOrList(check: Check): Check {
  return (value, name) => [value].flat().forEach((item) => check(item, name));
}

export const aBoolean = must('true or false', (value) => typeof value === 'boolean');
export const aFunction = must('a function', (value) => typeof value === 'function');
export const aString = must('a string', (value) => typeof value === 'string');

export const aName = must('a string that is not empty', (value) => typeof value === 'string' && value !== '');
export const aLocation = must(
  'a path or a file: URL',
  (value) => (typeof value === 'string' && value !== '' && !value.includes('\0')) || builtInType(value) === 'URL',
);
export const aPath = must(
  "a path such as 'db.port'",
  (value) => (typeof value === 'string' || isList(value)) && value.length > 0,
);

/** Whether a timer can wait this many milliseconds. */
export function isDelay(value: unknown): boolean {
  return typeof value === 'number' && value >= 1 && value < 2 ** 31;
}

export const aDelay = must('a number of milliseconds', isDelay);
