export type YamlVersion = '1.1' | '1.2';

/** One step through a document. A mapping or list is its own token, then its keys and values, then an `end`. */
export interface Token {
  readonly kind: 'scalar' | 'alias' | 'map' | 'list' | 'end';
  /** Where it starts in the text, after any anchor and tag. */
  readonly offset: number;
  /** A scalar's decoded text, or an alias's name. */
  readonly text: string;
  /** Whether it is a scalar with no quotes, `|` or `>`. */
  readonly isPlain: boolean;
  readonly anchor: string | undefined;
  /** YAML's own tags are spelt short, as `!!str`. */
  readonly tag: string | undefined;
}

/** What either parser makes of a document that is not empty. */
export interface TokenStream {
  readonly version: YamlVersion;
  readonly offset: number;
  next(): Token;
}

export const END: Token = { kind: 'end', offset: 0, text: '', isPlain: false, anchor: undefined, tag: undefined };
