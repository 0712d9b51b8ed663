import {
  childrenOf,
  type Finding,
  type Keys,
  type MergedSection,
  type Node,
  notice,
  type Pipeline,
  printPath,
  quietly,
  toValue,
} from '#core';
import { chooseBranch, chooseReadings, mistakeInMarks, type Shape } from '#features/schema';
import { type ConfigSchemas, schemasOf } from '../options.js';

/** A lazy schema can make new parts for ever. */
const MAX_PARTS = 20_000;

/** A typo in `secret` would leave a secret in sight. A part that several keys share is reported at the first. */
export function mistakenMarks({ whole, sections }: ConfigSchemas): Finding[] {
  const roots = whole ? [[[], whole] as const] : [...sections].map(([name, schema]) => [[name], schema] as const);
  const places = roots.flatMap(([keys, schema]): [Keys, Shape][] =>
    schema.survey.hasMistakenMark && schema.marks ? [[keys, schema.marks]] : [],
  );
  const seen = new Set<unknown>();
  const findings: Finding[] = [];
  // The list grows while it is walked.
  for (const [keys, shape] of places) {
    const mistake = shape.marks.written.map(mistakeInMarks).find(Boolean);
    if (mistake)
      findings.push(notice(`${keys.length > 0 ? printPath(keys) : 'the schema'}: ${mistake}`, '', undefined));
    const inner = shape.branches.flatMap(({ named = {}, items = [], rest }) => [
      ...Object.entries(named),
      ...[...items, rest].map((schema) => ['*', schema] as const),
    ]);
    for (const [key, schema] of inner) {
      if (schema !== undefined && !seen.has(schema) && seen.size < MAX_PARTS)
        places.push([[...keys, key], shape.of(schema)]);
      seen.add(schema);
    }
  }
  return findings;
}

const CAUGHT = "the text does not fit, so the fallback of the schema's catch is used; correct the text, or unset it";

/** Text from outside that a `.catch()` or a fallback replaces. */
export function caughtTexts(pipeline: Pipeline, merged: readonly MergedSection[]): Finding[] {
  const schemas = schemasOf(pipeline.settings);

  const visit = (node: Node, shape: Shape | undefined, keys: Keys): Finding[] => {
    if (!shape) return [];
    if (node.text !== undefined && shape.catches?.(toValue(chooseReadings(node, shape, keys) ?? node))?.issues)
      return [notice(CAUGHT, printPath(keys), node.origin)];
    if (node.kind === 'leaf') return [];
    const branch = shape.branches.length > 1 ? chooseBranch(node, shape, keys).shape : shape;
    return [...childrenOf(node)].flatMap(([key, child]) => visit(child, branch.child(key), [...keys, key]));
  };
  return merged.flatMap(({ name }) => {
    const tree = quietly(() => pipeline.resolve(name).tree);
    return (tree && quietly(() => visit(tree, schemas.of(name)?.shape, [name]))) ?? [];
  });
}
