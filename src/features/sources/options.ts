import {
  aBoolean,
  aDelay,
  aFunction,
  aName,
  type Check,
  type ChecksOf,
  fields,
  isObject,
  listOf,
  type Mapping,
  must,
  type Pipeline,
} from '#core';
import { loadSources } from '#on-demand';
import type { Answers, Source } from './source.js';

export interface SourceOptions {
  /** Remote stores, which override the files. Later ones win. Call `fetchSources` before the first read. */
  sources?: readonly Source[];
}

// A source may be an instance of a class, with members of its own.
const aSource: Check = (value, name) => {
  must('an object', isObject)(value, name);
  const { name: title, fetch, watch, refresh, optional, secret } = value as Mapping;
  aName(title, `${name}.name`);
  aFunction(fetch, `${name}.fetch`);
  const checkOthers = fields({ watch: aFunction, refresh: aDelay, optional: aBoolean, secret: aBoolean });
  checkOthers({ watch, refresh, optional, secret }, name);
};

export const SOURCE_CHECKS: ChecksOf<SourceOptions> = { sources: listOf(aSource) };

export function usesSources({ sources = [] }: SourceOptions): boolean {
  return sources.length > 0;
}

/** The latest answer of each source. It throws if they have not been fetched yet. */
export function answersIn(pipeline: Pipeline): Answers {
  return usesSources(pipeline.settings.options) ? loadSources().classifiedAnswers(pipeline) : [];
}
