import { type Finding, isBlank, type Keys, type MergedSection, type Node, type Pipeline, quietly } from '#core';
import { EMPTY_ADVICE, isOfEmptyVariables, variablesIn } from '#features/variables';
import { variableKey, variableNameOf } from '../../../common/environment.js';
import { findInTexts, VARIABLE_REFERENCE } from '../../../common/find-in-texts.js';
import { shapeAt } from '../../../common/shapes.js';
import { interpolates } from '../../references/options.js';
import { schemasOf } from '../../schema/options.js';
import { envOf } from '../options.js';

/** Variables that take effect, but probably not as intended. Setting the option that a warning names silences it. */
export function surprisingVariables(pipeline: Pipeline, sections: readonly MergedSection[]): Finding[] {
  const { settings } = pipeline;
  const [env, schemas] = [envOf(settings), schemasOf(settings)];
  const looksForEmpty = env?.empty === undefined && settings.validator !== undefined;
  const looksForReferences = env?.expand === undefined && Boolean(env?.files.length);
  if (!looksForEmpty && !looksForReferences) return [];

  const keptReference = ({ origin, text = '' }: Node): string | false => {
    if (!looksForReferences || origin.kind !== 'dotenv' || !VARIABLE_REFERENCE.test(text)) return false;
    const { dotenvFiles } = variablesIn(pipeline).inputs;
    const line = dotenvFiles.find(({ file }) => file === origin.file)?.variables.get(variableKey(origin.name ?? ''));
    return !line?.isLiteral && 'a ${NAME} in this line stays as text; pass env: { expand: true }, or false to keep it';
  };

  const whyEmpty = (node: Node, [name, ...keys]: Keys): string | false => {
    const section = schemas.of(String(name))?.shape;
    if (node.kind !== 'leaf') {
      const shape = shapeAt(section, keys);
      return (
        !!shape?.isOptional && !shape.preset && `this block exists only because of empty variables; ${EMPTY_ADVICE}`
      );
    }
    const parent = keys.length > 0 ? shapeAt(section, keys.slice(0, -1)) : schemas.whole?.shape;
    const isRequired =
      parent?.requires(keys.at(-1) ?? String(name)) ?? (keys.length === 0 && section?.isOptional === false);
    return isRequired && (!node.replaced || isBlank(node.replaced)) && `this key is required, and ${EMPTY_ADVICE}`;
  };

  const trees = interpolates(settings)
    ? sections.flatMap(({ name }) => quietly(() => pipeline.resolve(name)) ?? [])
    : sections;
  return findInTexts(trees, (node, keys) => {
    const mayBeVariable = interpolates(settings) || variableNameOf(node.origin) !== undefined;
    return looksForEmpty && mayBeVariable && isOfEmptyVariables(node) ? whyEmpty(node, keys) : keptReference(node);
  });
}
