// Text that takes effect, but hardly as its writer meant. Giving the option that a warning names, either way, ends it.

import { variableKey } from '../../../common/environment.js';
import { isTemplate } from '../../../common/template.js';
import { type Issue, quietly } from '../../../core/errors.js';
import type { MergedSection } from '../../../core/store/merged-section.js';
import type { Pipeline } from '../../../core/store/pipeline.js';
import { isBlank, type Node } from '../../../core/tree/node.js';
import { printPath } from '../../../core/tree/path.js';
import type { Key, Keys } from '../../../core/tree/plain.js';
import { shapeAt } from '../../schema/shape.js';
import { EMPTY_ADVICE, isOfEmptyVariables, variableNameOf } from '../variable.js';

const REFERENCE = /\$\{([A-Za-z_]\w*)(?:\}|:?[-?+])/;
const IN_QUOTES = /^(?:"[^"]*"|'[^']*')$/;

export function surprisingTexts(pipeline: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const { env, interpolate, layout, schemas } = pipeline.settings;
  const issues: Issue[] = [];

  const whyText = (node: Node): string | false => {
    const { origin, text } = node;
    if (origin.kind === 'env')
      return (
        IN_QUOTES.test(text ?? '') &&
        'the quotes around the text are a part of it; Docker does not remove them from an --env-file'
      );
    if (origin.kind === 'dotenv') {
      if (env?.expand !== undefined || !REFERENCE.test(text ?? '')) return false;
      const line = pipeline.variables.dotenvFiles
        .find(({ file }) => file === origin.file)
        ?.variables.get(variableKey(origin.name ?? ''));
      return (
        !line?.isLiteral && 'a ${NAME} in this line stays as text; pass env: { expand: true }, or false to keep it'
      );
    }
    // To node-config it is text too, and a name in lower case is more often a template's for another library.
    const name = node.kind === 'leaf' && typeof node.value === 'string' && REFERENCE.exec(node.value)?.[1];
    const isMeant = name && !/[a-z]/.test(name) && interpolate === undefined && !layout && isTemplate(node);
    return !!isMeant && 'a ${NAME} here stays as text; pass interpolate: true, or false to keep it';
  };

  const whyEmpty = (node: Node, [name, ...keys]: Keys): string | false => {
    const section = schemas.of(String(name))?.shape;
    if (node.kind !== 'leaf') {
      const shape = shapeAt(section, keys);
      return !!shape?.isOptional && !shape.preset && `only empty variables make this block; ${EMPTY_ADVICE}`;
    }
    const parent = keys.length > 0 ? shapeAt(section, keys.slice(0, -1)) : schemas.whole?.shape;
    const isRequired =
      parent?.requires(keys.at(-1) ?? String(name)) ?? (keys.length === 0 && section?.isOptional === false);
    return isRequired && (!node.replaced || isBlank(node.replaced)) && `this key is required, and ${EMPTY_ADVICE}`;
  };

  const keys: Key[] = [];
  const visit = (node: Node, key: Key): void => {
    // Most values are plain text of a file, or no text at all.
    if (
      node.kind === 'leaf' &&
      node.text === undefined &&
      !(typeof node.value === 'string' && node.value.includes('${'))
    )
      return;
    keys.push(key);
    const isEmpty =
      env?.empty === undefined &&
      !schemas.isEmpty &&
      (interpolate || variableNameOf(node.origin) !== undefined) &&
      isOfEmptyVariables(node);
    const message = isEmpty ? whyEmpty(node, keys) : (node.kind === 'leaf' || node.text !== undefined) && whyText(node);
    if (message) issues.push({ message, path: printPath(keys), origin: node.origin });
    else if (node.kind !== 'leaf' && node.text === undefined)
      (node.kind === 'map' ? node.entries : node.items).forEach(visit);
    keys.pop();
  };
  for (const { name, tree } of sections) {
    const resolved = interpolate ? quietly(() => pipeline.resolve(name).tree) : tree;
    if (resolved) visit(resolved, name);
  }
  return issues;
}
