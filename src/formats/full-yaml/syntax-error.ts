import type { ErrorCode as YamlCode } from 'yaml';
import type { ConfigError } from '#core';
import { lineEnd, lineStart } from '../text/locate.js';
import { pastedTextError } from '../text/pasted-text.js';
import { NO_BREAK_SPACE } from '../text/walk.js';
import type { YamlText } from '../text/yaml-text.js';
import { lineToIndent } from './indentation.js';

const TAB = 'a tab is used as indentation; YAML needs spaces';
const NO_COLON = 'expected "key: value"; check the indentation, and that a colon and a space follow the key';

// The yaml package quotes the source in its messages, passwords included, so its messages are never passed on.
const BY_CODE: Partial<Record<YamlCode, string>> = {
  ALIAS_PROPS: 'an alias cannot have an anchor or a tag',
  BAD_ALIAS: 'an anchor or alias has no name; put quotes around text that starts with & or *',
  BAD_DIRECTIVE: 'the % directive is malformed',
  BAD_DQ_ESCAPE: 'unknown \\ escape in double quotes; use single quotes, or double the backslash',
  BAD_INDENT: 'the indentation does not match the lines around it',
  BAD_PROP_ORDER: 'an anchor or tag must come after the - or ? of its entry',
  BAD_SCALAR_START: 'a value that starts with this character needs quotes',
  BLOCK_AS_IMPLICIT_KEY:
    'a mapping cannot start here; check the indentation, or put quotes around text that contains ": "',
  BLOCK_IN_FLOW: 'an indented block cannot be used inside [ ] or { }; a comma or a closing bracket may be missing',
  KEY_OVER_1024_CHARS: 'a key is longer than 1,024 characters',
  MULTILINE_IMPLICIT_KEY: NO_COLON,
  MULTIPLE_ANCHORS: 'a value can have only one anchor',
  MULTIPLE_TAGS: 'a value can have only one tag',
  TAB_AS_INDENT: TAB,
  TAG_RESOLVE_FAILED: 'the tag is malformed or does not fit its value; put quotes around text that starts with !',
};

// One code covers many causes; these tell them apart.
const BY_WORDING: [RegExp, string][] = [
  [/^Missing closing/, 'a quote is not closed'],
  [/^Flow (?:map|sequence).* end with/, 'a [ or { is not closed, or its lines are not indented enough'],
  [/^Implicit map keys/, NO_COLON],
  [/^Missing ,/, 'a comma is missing'],
  [/^Missing space after/, 'a space must follow the colon'],
  [/^Comments must/, 'a space must come before the # of a comment'],
  [/^Sequence item without/, 'a list item needs a "- " before it; check the indentation'],
  [/^Missing directives-end/, 'a --- line must follow a % directive'],
];

export function syntaxError(source: YamlText, code: YamlCode, wording: string, offset: number): ConfigError {
  if (code === 'RESOURCE_EXHAUSTION') return source.error('nests too deep to parse', offset, undefined, 'LIMIT');
  const pastedError = pastedTextError(source);
  if (pastedError) return pastedError;
  const { text } = source;
  const noBreakSpace = text.search(/^ *(?:-|[\w.-]+:)?\u00a0/m);
  if (noBreakSpace >= 0) return source.error(NO_BREAK_SPACE, noBreakSpace);

  // A line that starts with a tab can be parsed as the rest of the value above it, so the error may be reported one
  // line too early.
  const start = lineStart(text, offset);
  const nearby = text.slice(start, lineEnd(text, lineEnd(text, offset) + 1));
  const tab = /^(?:BLOCK_AS|MULTILINE|BAD_INDENT|TAB)/.test(code) ? /^ *\t/m.exec(nearby) : null;
  if (tab) return source.error(TAB, start + tab.index + tab[0].length - 1);

  const unindented = code === 'MISSING_CHAR' || code === 'BAD_INDENT' ? lineToIndent(text, offset) : undefined;
  if (unindented) {
    const [what, { line }] = [unindented.isQuote ? 'quotes' : 'brackets', source.origin(unindented.offset)];
    return source.error(
      `the text in ${what} continues in line ${line}; indent that line more than its key`,
      unindented.offset,
    );
  }

  const message = BY_WORDING.find(([pattern]) => pattern.test(wording))?.[1] ?? BY_CODE[code];
  return source.error(message ?? 'unexpected text; check the indentation, brackets and quotes up to here', offset);
}
