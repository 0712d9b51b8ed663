import { isList, type Mapping } from '#core';

/** What a schema says about a key besides its type. */
export interface Marks {
  readonly secret?: boolean | undefined;
  /** The names of its variables, of which the first that has text wins. */
  readonly env?: readonly string[] | undefined;
  readonly deprecated?: true | string | undefined;
  readonly description?: string | undefined;
  /** Identifies the schemas that `duration()` and `byteSize()` return. */
  readonly typeName?: string | undefined;
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

export function variablesOfMark(mark: unknown): string[] | undefined {
  if (isText(mark)) return [mark];
  return isList(mark) && mark.length > 0 && mark.every(isText) ? mark : undefined;
}

/**
 * Combines the marks of a schema and its wrappers, outermost first. A value of an unexpected type is ignored, because
 * it is the user's own metadata under the same name.
 */
export function marksOf(metas: readonly (Marks | Mapping | undefined)[]): Marks {
  const all = (name: keyof Marks): unknown[] => metas.map((meta) => meta?.[name]);
  return {
    // If two marks disagree, `secret: true` wins, as the safer choice.
    secret: [true, false].find((choice) => all('secret').includes(choice)),
    env: all('env').map(variablesOfMark).find(Boolean),
    deprecated: all('deprecated').find((mark): mark is true | string => mark === true || isText(mark)),
    description: all('description').find(isText),
    typeName: all('typeName').find(isText),
  };
}

/** The unit of the number that `duration()` or `byteSize()` returns, by `typeName`. */
export const BASE_UNITS: Readonly<Record<string, string>> = { duration: 'ms', size: 'B' };
