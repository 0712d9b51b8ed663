import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './process.js';

/** The code of a page's samples in these languages, in their order. */
export function samplesOf(page, ...languages) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)];
  return blocks.flatMap(([, language, code]) => (languages.includes(language) ? code : []));
}
