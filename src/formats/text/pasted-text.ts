import type { ConfigError } from '#core';
import type { YamlText } from './yaml-text.js';

const PASTED_TEXT: [RegExp, string][] = [
  [/^<{7} /m, 'the file contains an unresolved merge conflict'],
  [/^```/m, 'the file contains a Markdown code fence; remove the ``` lines'],
];

/**
 * Reports a merge conflict marker or a code fence in a file that does not parse. The parser's own error would point to
 * another place.
 */
export function pastedTextError(source: YamlText): ConfigError | undefined {
  for (const [pattern, message] of PASTED_TEXT) {
    const found = source.text.search(pattern);
    if (found >= 0) return source.error(message, found);
  }
  return undefined;
}
