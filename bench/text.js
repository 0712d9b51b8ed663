export const range = (count) => [...Array(count).keys()];
export const isMapping = (value) => value?.constructor === Object;

const COMMENT =
  'Change this only together with the deployment, since the two must agree. The handbook has the reasons.';

/** `commented` is how many levels have a comment above each key. A commented file has blank lines at its top level. */
export function toYaml(value, commented = 0, indent = '') {
  const entry = ([key, child]) => {
    const head = `${`${indent}# ${COMMENT}\n`.repeat(Math.max(commented, 0))}${indent}${key}:`;
    if (isMapping(child)) return `${head}\n${toYaml(child, commented - 1, `${indent}  `)}`;
    if (String(child).includes('\n')) return `${head} |\n${child.replace(/^(?=.)/gm, `${indent}  `)}`;
    if (!Array.isArray(child)) return `${head} ${child}\n`;
    return `${head}\n${child.map((item) => `${indent}  - ${isMapping(item) ? JSON.stringify(item) : item}\n`).join('')}`;
  };
  return Object.entries(value)
    .map(entry)
    .join(indent === '' && commented > 0 ? '\n' : '');
}
