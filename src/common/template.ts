import { childrenOf, type Keys, type Leaf, type Node } from '#core';
import { parseTemplate, type Part, type Reference, type TemplateOptions } from './template-grammar.js';

/** Only what a person wrote in a config file is a template. Text from outside or from a tag never is. */
export function isTemplate(node: Node | undefined): boolean {
  return (
    node?.kind === 'leaf' &&
    (node.origin.kind === 'file' || (node.origin.kind === 'source' && node.origin.file !== undefined)) &&
    !node.isLiteral &&
    !node.recipe &&
    typeof node.value === 'string' &&
    node.value.includes('${')
  );
}

/** A template says nothing about a key's type, but the value that it replaced may. */
export function belowTemplates(node: Node | undefined): Node | undefined {
  let below = node;
  while (isTemplate(below)) below = below?.replaced;
  return below;
}

/** The reference, if the template consists of exactly one reference and no other text. */
export function loneReference(template: Leaf): Reference | undefined {
  const [only, other] = parseTemplate(template.value as string) ?? [];
  return typeof only === 'object' && other === undefined ? only : undefined;
}

export function escapeTemplate(text: string): string {
  return text.replaceAll('${', () => '$${');
}

export function templatesIn(node: Node, keys: Keys): [Keys, Leaf][] {
  return isTemplate(node)
    ? [[keys, node as Leaf]]
    : [...childrenOf(node)].flatMap(([key, child]) => templatesIn(child, [...keys, key]));
}

/** Each reference in a template, those inside its defaults too. */
export function referencesIn(template: Leaf): Reference[] {
  return referencesInText(template.value as string);
}

export function referencesInText(text: string, options?: TemplateOptions): Reference[] {
  const inside = (parts: readonly Part[] = []): Reference[] =>
    parts.flatMap((part) => (typeof part === 'string' ? [] : [part, ...inside(part.fallback ?? part.alternative)]));
  return inside(parseTemplate(text, options));
}

/** The name of each variable that a tree refers to, with the keys of the template. */
export function referredVariables(node: Node, keys: Keys): [name: string, keys: Keys][] {
  return templatesIn(node, keys).flatMap(([at, leaf]) =>
    referencesIn(leaf)
      .filter((reference) => !reference.keys)
      .map(({ name }): [string, Keys] => [name, at]),
  );
}
