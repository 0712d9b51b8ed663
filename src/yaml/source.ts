import { type ConfigError, type ErrorCode, type Origin, problem } from '../error.js';
import type { Limits } from '../tree/limits.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { createLocator, type Place } from './locate.js';

/** All that decides what a text parses to. */
export interface ParseOptions {
  readonly version: '1.1' | '1.2';
  readonly documents: 'error' | 'merge' | 'list';
  readonly duplicateKeys: 'error' | 'last';
  readonly unknownTags: 'error' | 'ignore';
  /** The names in `yaml.tags`. */
  readonly tags: readonly string[];
  readonly limits: Limits;
}

/** The text of one file, with line feeds for line ends, and the means to point into it. */
export class Source {
  private locate?: (offset: number) => Place;

  constructor(
    readonly text: string,
    readonly file: string,
    readonly section: string,
    readonly options: ParseOptions,
  ) {}

  origin(offset: number): Origin {
    const { line, column } = (this.locate ??= createLocator(this.text))(offset);
    return { kind: 'file', file: this.file, line, column };
  }

  error(message: string, offset: number, keys: Keys = [this.section], code: ErrorCode = 'SYNTAX'): ConfigError {
    return problem(code, message, printPath(keys), this.origin(offset));
  }
}
