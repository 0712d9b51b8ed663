import { childValue, isList, isTypo, looseName, type Mapping, printPath } from '#core';

/** What you can write in a schema's `.meta()`. */
export interface Marks {
  /** The environment variable that sets this key. With a list, the first that is set and not empty wins. */
  env?: string | readonly string[] | undefined;
  /** `true` hides the value when it is printed, and `false` shows one that only looks secret. */
  secret?: boolean | undefined;
  /** Warns, with the file and line, when this key is set. */
  deprecated?: boolean | undefined;
  /** What to do instead, such as `'use host'`. */
  deprecationMessage?: string | undefined;
  /** Appears in `yamlfold docs` and `yamlfold env`. */
  description?: string | undefined;
}

/** What a schema says about a key besides its type. */
export interface KeyMarks {
  readonly secret?: boolean | undefined;
  /** The names of its variables, of which the first that has text wins. */
  readonly env?: readonly string[] | undefined;
  readonly deprecated?: true | string | undefined;
  readonly description?: string | undefined;
  /** Identifies the schemas that `duration()` and `byteSize()` return. */
  readonly typeName?: string | undefined;
  /** The metadata that these marks were read from. */
  readonly written: readonly Mapping[];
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
export function marksOf(metas: readonly (KeyMarks | Mapping | undefined)[]): KeyMarks {
  const written = metas.flatMap((meta) => (isList(meta?.written) ? meta.written : (meta ?? []))) as Mapping[];
  const all = (name: keyof KeyMarks | keyof Marks): unknown[] => metas.map((meta) => childValue(meta, name));
  const advice = all('deprecated').includes(false) ? undefined : all('deprecationMessage').find(isText);
  return {
    // If two marks disagree, `secret: true` wins, as the safer choice.
    secret: [true, false].find((choice) => all('secret').includes(choice)),
    env: all('env').map(variablesOfMark).find(Boolean),
    deprecated: advice ?? all('deprecated').find((mark): mark is true | string => mark === true || isText(mark)),
    description: all('description').find(isText),
    typeName: all('typeName').find(isText),
    written,
  };
}

const OTHER_NAMES: Readonly<Record<string, RegExp>> = {
  secret: /^(?:is)?(?:secrets?|sensitive|redact(?:ed)?|mask(?:ed)?|confidential)$/,
  env: /^(?:env(?:vars?|variable|name|key)?|evn|nev|environment(?:variable)?)$/,
};

/** Why some metadata that looks like a mark is none, and what to write. */
export function mistakeInMarks(meta: Mapping): string | undefined {
  if (meta.secret !== undefined && typeof meta.secret !== 'boolean')
    return 'the mark secret is ignored, because it is not true or false';
  if (meta.env !== undefined && !variablesOfMark(meta.env))
    return 'the mark env is ignored, because it is not a name or a list of names';
  for (const name of Object.keys(meta)) {
    if (name === 'env' || name === 'description' || name === 'secret' || !meta[name]) continue;
    const meant = Object.keys(OTHER_NAMES).find(
      (mark) => !(mark in meta) && (OTHER_NAMES[mark]?.test(looseName(name)) || isTypo(name, mark)),
    );
    if (meant)
      return `${printPath([name])} is not a mark that yamlfold knows, so it has no effect here; write ${meant}, or add ${meant} beside it`;
  }
  return undefined;
}

/** The unit of the number that `duration()` or `byteSize()` returns, by `typeName`. */
export const BASE_UNITS: Readonly<Record<string, string>> = { duration: 'ms', size: 'B' };
