import { readFileSync } from 'node:fs';

const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
const blocks = (language) =>
  [...readme.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);

const [code] = blocks('ts');

export const asCommonJs = (text) => text.replace(/^ *import (.*) from (.*);$/gm, 'const $1 = require($2);');

/** The README's first example, as the files of a project. */
export const files = {
  ...Object.fromEntries(
    blocks('yaml')
      .slice(0, 2)
      .map((text) => [/^# (.*)/.exec(text)[1], text]),
  ),
  'main.mjs': code,
  'main.cjs': asCommonJs(code),
};

/** What the README says that it prints. */
export const [printed] = blocks('text');
