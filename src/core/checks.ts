import { problem } from './errors.js';
import { didYouMean } from './spelling.js';
import { isList, isMapping, isObject } from './tree/plain.js';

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

export function each(check: Check): Check {
  return (value, name) => {
    must('an object', (given) => isObject(given) && !isList(given))(value, name);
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

/** Whether a timer can wait this many milliseconds. */
export function isDelay(value: unknown): boolean {
  return typeof value === 'number' && value >= 1 && value < 2 ** 31;
}

export const aDelay = must('a number of milliseconds', isDelay);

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
