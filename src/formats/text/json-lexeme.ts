// The pieces of a JSON5 text. Three of YAML's are allowed too, because `edit` once wrote them into .json files and those
// must still open: `#` comments, tags, and `.inf` and `.nan`.

const GAP = String.raw`[\s,:]+|\/\/.*|\/\*[^]*?\*\/`;
const HASH_COMMENT = String.raw`(?<!\S)#.*`;
const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'`;
/** A tag, and the unquoted text on its line that it applies to. */
const TAG = String.raw`(![^\s,[\]{}]+)(?: +([^\s,[\]{}"'#](?:[^\s,[\]{}]| +(?![\s,[\]{}#]|\/[/*]))*))?`;
const WORD = String.raw`[^\s,:[\]{}/"']+`;

/** Its groups are a comment, a string, a tag, the text after that, a bracket, and a word. What lies between them has none. */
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
