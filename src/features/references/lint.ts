import { type Issue, type MergedSection, nodeAt, printPath } from '#core';
import { parseTemplate } from '../../common/template-grammar.js';
import { templatesIn } from '../../common/template.js';

/** References in the syntax of another tool, which stay as text. A message never quotes what may be a default. */
export function keptReferences(sections: readonly MergedSection[]): Issue[] {
  const trees = new Map(sections.map(({ name, tree }) => [name, tree]));
  const isPath = ([first = '', ...keys]: string[]): boolean => nodeAt(trees.get(first), keys) !== undefined;

  const suggestFix = (inside: string): string | undefined => {
    const [, variable] = /^(?:[Ee]nv|ENV):([A-Za-z_]\w*)$/.exec(inside) ?? [];
    if (variable) return `write \${${variable}}`;
    if (/^[\w.-]*\$\{/.test(inside)) return 'a name cannot hold another reference';
    if (inside !== inside.trim() && /^[A-Za-z_][\w.-]*(?:\s*:-.*)?$/.test(inside.trim()))
      return 'remove the spaces inside the braces';
    const [, head = ''] = /^([\w.-]+):(?!:)/.exec(inside) ?? [];
    const isName = /^[A-Z_][A-Z\d_]*$/.test(head) || (head.includes('.') && isPath(head.split('.')));
    return isName ? `a default follows ":-", as in \${${head}:-default}` : undefined;
  };

  const templates = sections.flatMap(({ name, tree }) => (tree ? templatesIn(tree, [name]) : []));
  return templates.flatMap(([keys, { value, origin }]) => {
    let fix: string | undefined;
    parseTemplate(value as string, { onKept: (inside) => (fix ??= suggestFix(inside)) });
    return fix
      ? { message: `a reference here stays as text; ${fix}, or write $\${ to keep it`, path: printPath(keys), origin }
      : [];
  });
}
