import { readdirSync, readFileSync } from 'node:fs';

const guide = new URL('../docs/', import.meta.url);
const page = readdirSync(guide)
  .filter((name) => name.endsWith('.md'))
  .map((name) => readFileSync(new URL(name, guide), 'utf8'))
  .join('\n');

/** The code of the manual's recipes, by the file name in each one's first line. */
export const RECIPES = Object.fromEntries(
  [...page.matchAll(/^```[jt]s\n(\/\/ (\S+)\n.*?)^```/gms)].map(([, code, name]) => [name, code]),
);

/** The commands that bundle the serverless function. */
export const [EMBED_COMMAND] = /^npx yamlfold embed .*/m.exec(page);
export const [BUNDLE_COMMAND] = /^npx esbuild .*/m.exec(page);

/** The messages that the page quotes from drivers. */
export const DRIVER_ERRORS = [...page.matchAll(/`(TypeError: .*)`/g)].map(([, message]) => message);
