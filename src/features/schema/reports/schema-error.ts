import {
  childNode,
  ConfigError,
  deepestNode,
  displayFile,
  displayOrigin,
  isBlank,
  type Issue,
  isTypo,
  type Keys,
  type MergedSection,
  nearest,
  type Node,
  nodeAt,
  parsePath,
  printPath,
  quietly,
  reasonOf,
  summarize,
  toValue,
  type Unit,
  withReason,
} from '#core';
import { isImplied, keysOf, saysOnlyRequired, type SchemaIssue, unknownKeysOf, withoutUnions } from '#features/schema';
import type { Secrecy } from '#features/secrets';
import { loadSecrets } from '#on-demand';
import { CUT_AT_COMMA, keysCutFromText } from '../../../common/cut-text.js';
import { shapeAt } from '../../../common/shapes.js';
import { isTemplate } from '../../../common/template.js';
import { schemaOfUnit } from '../options.js';
import { otherBranchHint } from './key-hints.js';
import { isReplacedBeforeCheck, MADE_BY_SCHEMA } from './preprocessed.js';
import { unknownKey } from './unknown-keys.js';

const MAX_KEYS_COMPARED = 200;

/**
 * Builds the error for a schema's issues: it adds the origin of each, and removes config values from the messages.
 * `tree` is the schema's input.
 */
export function schemaError(issues: readonly SchemaIssue[], unit: Unit, tree: Node | undefined): ConfigError {
  const failure = {
    unit,
    tree,
    secrecy: loadSecrets().secrecyOf(unit),
    sections: new Map(unit.sections.map((each) => [each.name, each])),
  };
  const configIssues = issues.flatMap(withoutUnions).flatMap((issue) => toConfigIssues(issue, failure));
  return new ConfigError('INVALID', configIssues, summarize(configIssues, printPath(unit.at) || undefined));
}

interface Failure {
  readonly unit: Unit;
  readonly tree: Node | undefined;
  readonly secrecy: Secrecy;
  readonly sections: ReadonlyMap<string, MergedSection>;
}

function toConfigIssues(issue: SchemaIssue, { unit, tree, secrecy, sections }: Failure): Issue | Issue[] {
  const { holdsSecret, scrubMessage } = loadSecrets();
  const { pipeline } = unit;
  const { features } = pipeline.settings;
  const shape = schemaOfUnit(unit)?.shape;
  const inner = keysOf(issue);
  const keys = [...unit.at, ...inner];
  // The tree as it was written still has its blank keys, which have a line to point to.
  const node = [nodeAt(tree, inner), nodeAt(unit.tree, inner)].find((each) => each && !isImplied(each));
  const unknown = unknownKeysOf(issue);
  const parent = unknown?.isInPath ? nodeAt(tree, inner.slice(0, -1)) : node;
  if (unknown && parent?.kind === 'map') {
    const above = unknown.isInPath ? keys.slice(0, -1) : keys;
    const known = shapeAt(shape, above.slice(unit.at.length));
    return unknown.keys.map((key) => {
      const hint = otherBranchHint(key, parent, known);
      return hint
        ? unknownKey(`this key is not allowed, because ${hint}`, above, parent, key, undefined)
        : unknownKey('unknown key', above, parent, key, known);
    });
  }

  const isCut = keysCutFromText(nodeAt(unit.tree, inner.slice(0, -1))).has(String(inner.at(-1)));
  if (isCut && !shapeAt(shape, inner.slice(0, -1))?.keys.includes(String(inner.at(-1))))
    return { message: CUT_AT_COMMA, path: printPath([...keys.slice(0, -1), '...']), origin: node?.origin };
  const { node: deepest, depth } = deepestNode(tree, inner);
  const holder = node ?? deepest;
  const at = node ? keys : keys.slice(0, unit.at.length + depth);
  // A key that is missing has no value to quote, and its mapping may be large.
  const isSecret =
    holder !== undefined &&
    (holder === node || holder.kind === 'leaf') &&
    holdsSecret(toValue(holder), at, holder, secrecy);
  // The schema split a secret into parts, so both the issue's path and its message may contain a piece of it.
  if (isSecret && holder.kind === 'leaf' && (!node || unknown))
    return { message: 'the schema rejects a part of this secret', path: printPath(at), origin: holder.origin };

  const path = printPath(keys);
  const message = scrubMessage(issue, holder, isSecret, secrecy).replace(/^Invalid input: /, '');
  const causes =
    at.length > 0 && holder ? features.flatMap((each) => each.adviseOnWrongValue?.(pipeline, holder) ?? []) : [];
  const cause = causes.map((each) => `; ${each}`).join('');
  if (node && isReplacedBeforeCheck(tree, shape, inner))
    return { message: `${message}; this value was made by the schema`, path, origin: MADE_BY_SCHEMA };
  // If the key is inside a leaf, the schema split that leaf into parts, so the error points to the leaf.
  if (node || holder?.kind === 'leaf') return { message: message + cause, path, origin: holder?.origin };
  if (keys.length === 0) return { message, path, origin: undefined };

  const what = saysOnlyRequired(issue) ? 'required' : message;
  const { layers, empty: expanded } = sections.get(String(keys[0])) ?? unit.sections[0] ?? {};
  const empty = layers?.empty?.get(path) ?? expanded?.get(path);
  if (empty)
    return { message: `${what}, but this ${empty.name ? 'variable' : 'file'} is empty${cause}`, path, origin: empty };
  const files = layers?.searched ?? [];
  const isMapping = shapeAt(shape, inner)?.isMapping ?? false;
  const how = [
    typoHint(unit, inner),
    ...features.flatMap((each) => each.adviseOnMissingKey?.(pipeline, keys, isMapping) ?? []),
    files.length > 0 && `looked in ${files.map(displayFile).join(', ')}`,
  ];
  const advice = how.filter(Boolean).join('; ') || 'the section has no file';
  return withReason({ message: `${what}; ${advice}${cause}`, path, origin: undefined }, { kind: 'missing key' });
}

/** Looks for a key that is not in the schema and may be a typo for the missing key, or for one of its parents. */
function typoHint(unit: Unit, missing: Keys): string | undefined {
  const { at, tree } = unit;
  const { node, depth } = deepestNode(tree, missing);
  const shape = shapeAt(schemaOfUnit(unit)?.shape, missing.slice(0, depth));
  if (node?.kind !== 'map' || node.entries.size > MAX_KEYS_COMPARED || !shape) return undefined;
  const wanted = String(missing[depth]);
  const unknownKeys = [...node.entries]
    .filter(([key, child]) => !shape.keys.includes(key) && !isBlank(child))
    .map(([key]) => key);
  const suspect =
    unknownKeys.find((key) => isTypo(key, wanted)) ??
    nearest(
      wanted,
      unknownKeys.filter((key) => shape.lacks(key)),
    );
  if (suspect === undefined) return undefined;
  const path = printPath([...at, ...missing.slice(0, depth), suspect]);
  return `${path} at ${displayOrigin((childNode(node, suspect) as Node).origin)} may be a typo for ${printPath([wanted])}`;
}

/** Drops the schema's issues about keys that already have an error: a value that could not be read is missing too. */
export function withoutReportedKeys({ sections, pipeline }: Unit, { code, issues }: ConfigError): ConfigError[] {
  const failed = new Set(
    sections.flatMap(({ errors, layers }) => [
      ...errors.flatMap((error) => error.issues.map(({ path }) => path)),
      ...(layers.failedPaths ?? []),
    ]),
  );
  // A mapping is missing too if such a value was all that it had.
  const above = new Set(
    [...failed].flatMap((path) => parsePath(path).map((_, depth, keys) => printPath(keys.slice(0, depth)))),
  );
  const isReported = ({ path }: Issue): boolean =>
    path !== '' && parsePath(path).some((_, depth, keys) => failed.has(printPath(keys.slice(0, depth + 1))));
  // A value that refers to one that failed has no error of its own.
  const wasWritten = ([name, ...keys]: Keys): boolean =>
    name !== undefined &&
    isTemplate(
      nodeAt(
        quietly(() => pipeline.merge(String(name)).tree),
        keys,
      ),
    );
  const isFalselyMissing = (issue: Issue): boolean =>
    reasonOf(issue)?.kind === 'missing key' && (above.has(issue.path) || wasWritten(parsePath(issue.path)));
  const others = issues.filter((issue) => !isReported(issue) && !isFalselyMissing(issue));
  return others.length === 0 ? [] : [new ConfigError(code, others)];
}
