import {
  abandonIfPromise,
  deepestNode,
  isList,
  isMapping,
  type Keys,
  type Mapping,
  MAX_DEPTH,
  type Node,
  printPath,
  setKey,
  valueAt,
} from '#core';
import { loadSchemaReports } from '#on-demand';
import { copy } from '../../common/copy.js';
import { isJsonLike } from '../../common/read-as.js';
import { shapeAt } from '../../common/shapes.js';
import type { SchemaIssue, SchemaResult } from './description.js';
import { keysOf, mayBeTypeMismatch, possibleCauses } from './issues.js';
import { otherReadings } from './readings.js';
import type { SectionSchema, UserSchema } from './schema.js';

/** The readings of one text that have not been tried yet, and the one that the error should be about. */
interface Retry {
  readonly untried: unknown[];
  best: { readonly value: unknown; readonly hasRightType: boolean } | undefined;
}

/** The result of running a schema, and the input that produced it. */
export interface SchemaRun {
  readonly input: unknown;
  readonly result: SchemaResult;
}

/**
 * Runs the schema on the value of the tree at the path `at`, after `chooseReadings`. Where a part of the schema cannot
 * be run alone, the whole schema is run again with the other readings of each text that it rejects. In the same way,
 * the schema of a whole config is run again with an empty mapping for a key that it reports as missing.
 */
export function runSchema(at: Keys, tree: Node, value: unknown, schema: UserSchema): SchemaRun {
  const input = { value };
  const retries = new Map<string, Retry>();
  const offered = new Map<string, 'empty' | 'withdrawn'>();
  for (;;) {
    const result = runOnce(schema, input.value);
    if (!result) throw loadSchemaReports().locateThrow(tree, schema.shape, at);
    const retried = new Set<string>();
    for (const issue of result.issues?.flatMap(possibleCauses) ?? []) {
      const issueKeys = keysOf(issue);
      const { node: leaf, depth } = deepestNode(tree, issueKeys);
      const isMissing = leaf?.kind === 'map' && depth < issueKeys.length;
      if (isMissing && at.length === 0 && !retried.has(printPath(issueKeys)) && offerMapping(issue, issueKeys))
        retried.add(printPath(issueKeys));
      if (leaf?.kind !== 'leaf') continue;
      const keys = issueKeys.slice(0, depth);
      const path = printPath(keys);
      // An issue inside a leaf justifies another reading only if the current one split the text at its commas.
      const isSplit = leaf.text !== undefined && !isJsonLike(leaf.text);
      const shape = shapeAt(schema.shape, keys);
      if ((depth < issueKeys.length && !isSplit) || retried.has(path) || (shape?.canRunAlone && shape.types)) continue;

      const retry = retries.get(path) ?? { untried: otherReadings(leaf), best: undefined };
      retries.set(path, retry);
      if (retry.untried.length === 0 && !retry.best) continue;
      const hasRightType = !mayBeTypeMismatch(issue);
      if (!retry.best || (hasRightType && !retry.best.hasRightType))
        retry.best = { value: valueAt(input.value, keys), hasRightType };
      const isLast = retry.untried.length === 0;
      put(input, ['value', ...keys], isLast ? retry.best.value : retry.untried.shift());
      if (isLast) retry.best = undefined;
      retried.add(path);
    }
    if (retried.size === 0) return { input: input.value, result };
  }

  /**
   * Tries an empty mapping for a missing key, and removes it again if the schema rejects that too. Returns whether the
   * input changed.
   */
  function offerMapping(issue: SchemaIssue, keys: Keys): boolean {
    const [path, shape] = [printPath(keys), shapeAt(schema.shape, keys)];
    const state = offered.get(path);
    const isPossible = (shape?.types ? shape.isMapping : true) && isMapping(valueAt(input.value, keys.slice(0, -1)));
    if (!isPossible || state === 'withdrawn' || !mayBeTypeMismatch(issue) || keys.length > MAX_DEPTH) return false;
    offered.set(path, state ? 'withdrawn' : 'empty');
    put(input, ['value', ...keys], state ? undefined : {});
    return true;
  }
}

/**
 * Runs the schema of a section that no layer sets. It tries both an empty mapping or list and `undefined`; for a key of
 * a whole file, `undefined` comes first.
 */
export function runOnNothing(
  at: Keys,
  schema: UserSchema,
  isKeyOfWholeFile: boolean,
  fill: (input: unknown) => unknown,
): SchemaRun {
  const { shape } = schema;
  const type = shape ? shape.typeWhenUnset(false) : 'object';
  const empty = type ? [fill(type === 'array' ? [] : {})] : [];
  const verdicts: SchemaRun[] = [];
  for (const input of isKeyOfWholeFile ? [undefined, ...empty] : [...empty, undefined]) {
    const result = runOnce(schema, input);
    if (result && !result.issues) return { input, result };
    if (result) verdicts.push({ input, result });
  }
  // "port is required" helps more than "expected an object".
  const verdict = verdicts.find(({ result }) => !isRefusedWhole(result)) ?? verdicts[0];
  if (!verdict) throw loadSchemaReports().locateThrow(undefined, undefined, at);
  return verdict;
}

/** A section's own schema that cannot tell its types is tried on an empty mapping. */
export function takesMapping(schema: SectionSchema | UserSchema): boolean {
  return schema.shape?.takes('object') ?? ('standard' in schema && !isRefusedWhole(runOnce(schema, {})));
}

function isRefusedWhole(result: SchemaResult | undefined): boolean {
  return result?.issues?.some((issue) => keysOf(issue).length === 0 && mayBeTypeMismatch(issue)) ?? false;
}

function put(input: object, keys: Keys, value: unknown): void {
  const parent = valueAt(input, keys.slice(0, -1)) as Mapping;
  const key = keys.at(-1) as string;
  if (value === undefined && !isList(parent)) delete parent[key];
  else setKey(parent, key, value);
}

/** Undefined if the schema threw, or is asynchronous. It gets a copy, which a function of the user's may change. */
function runOnce(schema: UserSchema, input: unknown): SchemaResult | undefined {
  try {
    const result = schema.validate(copy(input));
    if (!abandonIfPromise(result)) return result;
  } catch {
    // The schema's exception is dropped, even as a cause, because errors such as that of `new URL(text)` quote their
    // input.
  }
  return undefined;
}
