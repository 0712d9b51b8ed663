import { Composer, type Document, type ErrorCode as YamlCode, Lexer, Parser } from 'yaml';
import { overLimit } from '#core';
import { withoutVariables } from '../../platform/host/process.js';
import type { YamlText } from '../text/yaml-text.js';
import { isEmpty } from './ast.js';
import { syntaxError } from './syntax-error.js';

type Position = number | readonly number[] | { offset: number };
type OnError = (at: Position, code: YamlCode, wording: string, isWarning?: boolean) => void;

/** Runs the yaml package over a text, and throws at its first error. Empty documents are left out. */
export function compose(source: YamlText, keepSourceTokens = false): Document.Parsed[] {
  const { version, limits } = source.options;
  refuseTooManyValues(source);

  // The package's own check for duplicate keys is quadratic, so the walk over its nodes does that.
  const composer = new Composer({ version, uniqueKeys: false, keepSourceTokens });
  let fault: Parameters<typeof syntaxError> | undefined;
  // By default the composer builds an Error for each syntax error, and a large broken file has millions.
  (composer as unknown as { onError: OnError }).onError = (at, code, wording, isWarning) => {
    if (isWarning) return;
    fault ??= [source, code, wording, typeof at === 'number' ? at : 'offset' in at ? at.offset : (at[0] ?? 0)];
    throw new Error('stops the composer');
  };

  const parser = new Parser();
  const { stack } = parser;
  // The stack also holds the document and a scalar. The exact depth is checked later; this protects the call stack.
  stack.push = (token) => {
    if (stack.length > limits.depth + 2) throw overLimit(limits, 'depth', source.keys, source.origin(token.offset));
    stack[stack.length] = token;
    return stack.length;
  };

  const documents: Document.Parsed[] = [];
  try {
    withoutVariables(DEBUG_VARIABLES, () => {
      for (const token of parser.parse(source.text)) {
        if (token.type === 'error') throw syntaxError(source, 'UNEXPECTED_TOKEN', '', token.offset);
        documents.push(...composer.next(token));
      }
      documents.push(...composer.end(true, source.text.length));
    });
  } catch (error) {
    // Made here, so that its stack trace shows our own calls and not ten of the composer's.
    throw fault ? syntaxError(...fault) : error;
  }

  const [late] = documents.flatMap((document) => document.errors);
  if (late) throw syntaxError(source, late.code, late.message, late.pos[0]);
  return documents.filter(({ contents }) => !isEmpty(contents));
}

/** Counts a large file's separators before it is parsed, because its syntax tree could fill the heap. */
function refuseTooManyValues(source: YamlText): void {
  const { limits } = source.options;
  if (source.text.length <= limits.values) return;
  let [commas, entries, closed] = [0, 0, 0];
  for (const lexeme of new Lexer().lex(source.text)) {
    if (lexeme === ',') commas++;
    else if (lexeme === ':' || lexeme === '-') entries++;
    else if (lexeme === ']' || lexeme === '}') closed++;
    if (Math.max(commas, entries, closed) > limits.values)
      throw overLimit(limits, 'values', source.keys, source.origin(0));
  }
}

/** The yaml package reads these, and prints every token if one is set. That would show secrets. */
const DEBUG_VARIABLES = ['LOG_TOKENS', 'LOG_STREAM'];
