import type { ConfigError } from '#core';
import type { YamlText } from './yaml-text.js';

const PASTED_TEXT: [RegExp, string][] = [
  [/^<{7} /m, 'the file holds an unresolved merge conflict'],
  [/^```/m, 'the file holds a Markdown code fence; remove the ``` lines'],
];

/** Names what copying or merging left in a file that does not parse. A parser trips some way from where that stands. */
export function pastedTextError(source: YamlText): ConfigError | undefined {
  for (const [pattern, message] of PASTED_TEXT) {
    const found = source.text.search(pattern);
    if (found >= 0) return source.error(message, found);
  }
  return undefined;
}
