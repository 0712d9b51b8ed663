// The lexemes of a JSON5 text. Three YAML features are allowed too, because `edit` once wrote them into .json files and
// those must still load: `#` comments, tags, and `.inf` and `.nan`.

const GAP = String.raw`[\s,:]+|\/\/.*|\/\*[^]*?\*\/`;
const HASH_COMMENT = String.raw`(?<!\S)#.*`;
const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'`;
/** A tag, and the unquoted text on its line that it applies to. */
const TAG = String.raw`(![^\s,[\]{}]+)(?: +([^\s,[\]{}"'#](?:[^\s,[\]{}]| +(?![\s,[\]{}#]|\/[/*]))*))?`;
const WORD = String.raw`[^\s,:[\]{}/"']+`;

/**
 * The capture groups are: 1 a `#` comment, 2 a string, 3 a tag, 4 the text after the tag, 5 a bracket, 6 a word.
 * Whitespace, separators and JavaScript comments match with no group.
 */
export function jsonLexemes(): RegExp {
  return new RegExp(`${GAP}|(${HASH_COMMENT})|(${STRING})|${TAG}|([[\\]{}])|(${WORD})`, 'g');
}

export function isJsonFile(path: string): boolean {
  return /\.json[c5]?$/i.test(path);
}

export function isStrictJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Whether an entry ends at this offset, so that a tag before it has no value of its own. */
export function endsEntry(text: string, offset: number): boolean {
  return /^\s*[,\]}]/.test(text.slice(offset, offset + 200));
}
