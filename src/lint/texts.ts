// Text that takes effect, but hardly as its writer meant. Giving the option that a warning names, either way, ends it.

import { type Issue, quietly } from '../error.js';
import type { Shape } from '../schema/shape.js';
import type { MergedSection } from '../section/merged-section.js';
import { isTemplate } from '../section/template.js';
import type { Pipeline } from '../store/pipeline.js';
import { childrenOf, isBlank, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { variableKey } from '../variables/env.js';
import { EMPTY_ADVICE, isOfEmptyVariables } from '../variables/variable.js';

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

  const visit = (node: Node, keys: Keys, shapeOf: () => Shape | undefined, isRequired: () => boolean): void => {
    const report = (message: string): void => void issues.push({ message, path: printPath(keys), origin: node.origin });
    const why = whyText(node);
    if (why) return report(why);
    if (env?.empty === undefined && !schemas.isEmpty && isOfEmptyVariables(node)) {
      const isAlone = !node.replaced || isBlank(node.replaced);
      if (node.kind === 'leaf' && isAlone && isRequired()) return report(`this key is required, and ${EMPTY_ADVICE}`);
      if (node.kind === 'map' && shapeOf()?.isOptional && !shapeOf()?.preset)
        return report(`only empty variables make this block; ${EMPTY_ADVICE}`);
    }
    if (node.text !== undefined) return;
    for (const [key, child] of childrenOf(node))
      visit(
        child,
        [...keys, key],
        () => shapeOf()?.child(key),
        () => shapeOf()?.requires(key) ?? false,
      );
  };

  for (const { name, tree, schema } of sections) {
    const resolved = interpolate ? quietly(() => pipeline.resolve(name).tree) : tree;
    if (resolved)
      visit(
        resolved,
        [name],
        () => schema?.shape,
        () => schemas.whole?.shape?.requires(name) ?? schema?.shape?.isOptional === false,
      );
  }
  return issues;
}
