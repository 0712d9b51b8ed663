// `JSON.parse` or the json5 package validates a JSON file. Neither gives positions, and both round long integers, so
// the text that they have accepted is then split into tokens for the same `Walk` that YAML uses.

import { type Issue, type Node, quietly } from '#core';
import { loadJson5, loadYaml } from '#on-demand';
import { walkDocuments } from '../text/documents.js';
import { endsEntry, isStrictJson, jsonLexemes } from '../text/json-lexeme.js';
import { END, type Token, type TokenStream } from '../text/token.js';
import type { YamlText } from '../text/yaml-text.js';

const NOT_JSON = 'this is not JSON, so it is read as YAML; put quotes around each text, or rename the file to .yaml';

export function parseJson(source: YamlText, warnings?: Issue[]): Node[] {
  const isStrict = isStrictJson(source.text);
  const fault = isStrict ? undefined : loadJson5().findJson5Error(source);
  if (fault) {
    const trees = wasEditedAsYaml(source) && quietly(() => loadYaml().parseYaml(source));
    if (!trees) throw fault;
    warnings?.push({ message: NOT_JSON, path: '', origin: fault.issues[0]?.origin });
    return trees;
  }
  const stream = new JsonStream(source.text, isStrict);
  return walkDocuments(source, stream.isEmpty ? [] : [stream]);
}

const YAML_SCALAR =
  /"[^"\\]*(?:\\.[^"\\]*)*"|'[^']*(?:''[^']*)*'|(?!\/[/*])[^\s"'[\]{},:](?:(?! \/[/*])[^\n"[\]{},:]|:(?!\s))*/g;

/**
 * An earlier version of `edit` treated a .json file as YAML if its first key or item had no quotes, or had a comment
 * before it. It then wrote strings without quotes, and such files must still load. It also wrote a new local file as block YAML.
 */
function wasEditedAsYaml({ text, file }: YamlText): boolean {
  const isBlock = /^(?:#.*\n)*(?:- |(?:"[^"\n]*"|[^\s"[{/][^\n]*?):\s)/.test(text);
  // JSON that has lost its first bracket still has its commas, or its last bracket.
  if (isBlock) return file.endsWith('.local.json') && !/^(?:[ \t]*"[^\n]*,|[\]}].*)$/m.test(text);
  if (!/^\s*[[{](?![\s[{]*")/.test(text)) return false;
  if ([...text.matchAll(jsonLexemes())].some(([, comment]) => comment)) return true;
  return isStrictJson(text.replace(YAML_SCALAR, '""').replace(/,(?=\s*[\]}])/g, ''));
}

class JsonStream implements TokenStream {
  readonly version = '1.2';
  readonly offset = 0;
  private readonly lexemes = jsonLexemes();
  private ahead: RegExpExecArray | null = null;
  /** For each collection that is open: whether a key comes next, or undefined in a list. */
  private readonly open: (boolean | undefined)[] = [];

  constructor(
    private readonly text: string,
    private readonly isStrict: boolean,
  ) {
    this.advance();
  }

  get isEmpty(): boolean {
    return this.ahead === null;
  }

  next(): Token {
    const { open } = this;
    const lexeme = this.advance();
    if (lexeme[5] === '}' || lexeme[5] === ']') {
      open.pop();
      return END;
    }
    const isKey = open.at(-1);
    if (isKey !== undefined) open[open.length - 1] = !isKey;
    const tag = lexeme[3];
    if (tag === undefined) return this.token(lexeme, isKey === true, undefined);

    const isAlone = endsEntry(this.text, lexeme.index + tag.length);
    if (lexeme[4] === undefined && !isAlone) return this.token(this.advance(), isKey === true, tag);
    return {
      kind: 'scalar',
      offset: lexeme.index + lexeme[0].length - (lexeme[4]?.length ?? 0),
      text: lexeme[4] ?? '',
      isPlain: true,
      anchor: undefined,
      tag,
    };
  }

  private token(lexeme: RegExpExecArray, isKey: boolean, tag: string | undefined): Token {
    const { 0: whole, 2: string, 5: bracket, index: offset } = lexeme;
    if (bracket) {
      this.open.push(bracket === '{' || undefined);
      return { kind: bracket === '{' ? 'map' : 'list', offset, text: '', isPlain: false, anchor: undefined, tag };
    }
    const isPlain = !string && !isKey;
    let text = string ? string.slice(1, -1) : whole;
    if (isPlain) text = this.isStrict ? text : spelledAsYaml(text);
    else if (text.includes('\\')) text = this.isStrict ? (JSON.parse(whole) as string) : loadJson5().decodeJson5(whole);
    return { kind: 'scalar', offset, text, isPlain, anchor: undefined, tag };
  }

  /** Returns the next lexeme that is neither a gap nor a comment. */
  private advance(): RegExpExecArray {
    const current = this.ahead;
    let next: RegExpExecArray | null;
    do next = this.lexemes.exec(this.text);
    while (next && (next[2] ?? next[5] ?? next[6] ?? next[3]) === undefined);
    this.ahead = next;
    return current as RegExpExecArray;
  }
}

function spelledAsYaml(word: string): string {
  if (/^[-+]?0x/i.test(word)) return `${word.startsWith('-') ? '-' : ''}${BigInt(word.replace(/^[-+]/, ''))}`;
  return word.replace(/^([-+]?)Infinity$/, '$1.inf').replace(/^[-+]?NaN$/, '.nan');
}
