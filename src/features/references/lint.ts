import { type Finding, type MergedSection, nodeAt, notice, type Pipeline, printPath } from '#core';
import { secrecyOfSection } from '#features/secrets';
import { variablesIn } from '#features/variables';
import { isServiceLink, serviceLinkMessage } from '../../common/environment.js';
import { foreignReferenceIn } from '../../common/foreign-references.js';
import { referencesIn, templatesIn } from '../../common/template.js';

export function lintReferences(pipeline: Pipeline, sections: readonly MergedSection[]): Finding[] {
  const trees = new Map(sections.map(({ name, tree }) => [name, tree]));
  const isPath = ([first = '', ...keys]: string[]): boolean => nodeAt(trees.get(first), keys) !== undefined;
  const templates = sections.flatMap(({ name, tree }) => (tree ? templatesIn(tree, [name]) : []));
  return templates.flatMap(([keys, leaf]): Finding[] => {
    const [path, { value, origin }] = [printPath(keys), leaf];
    const isSecret = secrecyOfSection(pipeline.settings, String(keys[0])).isSecret(keys, leaf);
    const foreign = foreignReferenceIn(value as string, { isSecret, isPath });
    const link = referencesIn(leaf).find(
      (each) =>
        !each.keys &&
        !each.alternative &&
        isServiceLink(each.name, variablesIn(pipeline).set.lookUp(each.name)?.text ?? ''),
    );
    return [
      ...(foreign ? [{ message: foreign, path, origin }] : []),
      ...(link ? [notice(serviceLinkMessage(link.name), path, origin)] : []),
    ];
  });
}
