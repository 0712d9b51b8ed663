import { parseTemplate } from './template-grammar.js';

/**
 * The message for a text with a reference in the syntax of another tool, which stays as text. It never quotes what may be a
 * default, and in a secret it does not quote the name either, because that may be a piece of a password.
 */
export function foreignReferenceIn(
  text: string,
  { isDotenv, isSecret, isPath }: { isDotenv?: boolean; isSecret: boolean; isPath?: (keys: string[]) => boolean },
): string | undefined {
  const shown = (name: string): string => (isSecret ? 'NAME' : name);
  const suggestFix = (inside: string): string | undefined => {
    const [, variable] = /^(?:[Ee]nv|ENV):([A-Za-z_]\w*)$/.exec(inside) ?? [];
    if (variable) return `write \${${shown(variable)}}`;
    if (/^[\w.-]*\$\{/.test(inside)) return 'a name cannot hold another reference';
    if (inside !== inside.trim() && /^[A-Za-z_][\w.-]*(?:\s*:-.*)?$/.test(inside.trim()))
      return 'remove the spaces inside the braces';
    const [, head = ''] = /^([\w.-]+):(?!:)/.exec(inside) ?? [];
    const isName = /^[A-Z_][A-Z\d_]*$/.test(head) || (head.includes('.') && isPath?.(head.split('.')));
    return isName ? `a default follows ":-", as in \${${shown(head)}:-default}` : undefined;
  };
  let fix: string | undefined;
  parseTemplate(text, { isDotenv, onKept: (inside) => (fix ??= suggestFix(inside)) });
  return fix && `a reference here stays as text; ${fix}, or write ${isDotenv ? '\\' : '$'}\${ to keep it`;
}
