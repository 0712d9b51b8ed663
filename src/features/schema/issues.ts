// Standard Schema gives an issue only a message and a path. These functions know what zod, valibot and arktype add to that.
import { isList, isObject, type Keys, type Mapping } from '#core';
import type { SchemaIssue } from './description.js';

const TYPE_MISMATCH = /^(?:invalid_(?:type|union|union_discriminator|value|literal|enum_value)|required|domain)$/;

/** How the default messages of zod and valibot for a missing key start. */
const DEFAULT_MESSAGE = /^(?:Required$|Invalid (?:input|option|key|type|literal value|discriminator value)\b)/;

/**
 * For an issue about a key that is not set: whether its message says only that. No library marks a message as custom,
 * and a global error map is not visible in the schema, so we have to recognize the default messages.
 */
export function saysOnlyRequired(issue: SchemaIssue): boolean {
  return mayBeTypeMismatch(issue) && DEFAULT_MESSAGE.test(issue.message);
}

export function keysOf({ path = [] }: SchemaIssue): Keys {
  return path
    .map((part) => (isObject(part) ? part.key : part))
    .map((key) => (typeof key === 'number' ? key : String(key)));
}

export function mayBeTypeMismatch(issue: SchemaIssue): boolean {
  const { code, kind } = issue as { code?: unknown; kind?: unknown };
  return typeof code === 'string' ? TYPE_MISMATCH.test(code) : kind !== 'validation';
}

/** Replaces a union's bare "invalid input" with the issues of the branch that came closest, if one took the value's type. */
export function withoutUnions(issue: SchemaIssue): SchemaIssue[] {
  const depth = keysOf(issue).length;
  const branches = branchesOf(issue)
    .map((issues) => issues.flatMap(withoutUnions))
    .filter((issues) => issues.some((each) => keysOf(each).length > depth || !mayBeTypeMismatch(each)));
  // A wrong literal most often means that the branch was not the one meant.
  const distance = (issues: SchemaIssue[]): number => issues.length + 100 * issues.filter(isWrongLiteral).length;
  return branches.toSorted((a, b) => distance(a) - distance(b))[0] ?? [issue];
}

/**
 * The issues that another reading of a text might fix. Valibot lists the issues of all the branches of a union
 * together, so the closest branch cannot be chosen.
 */
export function possibleCauses(issue: SchemaIssue): SchemaIssue[] {
  const { type, issues } = issue as { type?: unknown; issues?: SchemaIssue[] };
  if (type !== 'union' || !issues) return withoutUnions(issue);
  return issues
    .flatMap((inner) => possibleCauses(under(issue, inner)))
    .sort((a, b) => Number(mayBeTypeMismatch(a)) - Number(mayBeTypeMismatch(b)));
}

/** The issues of each branch of zod 4's or zod 3's union, with paths that start at the section. */
function branchesOf(issue: SchemaIssue): SchemaIssue[][] {
  const { errors, unionErrors = [] } = issue as { errors?: SchemaIssue[][]; unionErrors?: { issues: SchemaIssue[] }[] };
  return errors?.map((branch) => branch.map((inner) => under(issue, inner))) ?? unionErrors.map(({ issues }) => issues);
}

function under({ path = [] }: SchemaIssue, inner: SchemaIssue): SchemaIssue {
  return { ...inner, path: [...path, ...(inner.path ?? [])] };
}

function isWrongLiteral(issue: SchemaIssue): boolean {
  const { code } = issue as { code?: unknown };
  return code === 'invalid_value' || code === 'invalid_literal';
}

/** The keys that a strict schema refuses. Zod lists them in one issue at their mapping, and valibot has one in its path. */
export function unknownKeysOf(issue: SchemaIssue): { keys: string[]; isInPath: boolean } | undefined {
  const { code, keys, type, expected } = issue as unknown as Mapping;
  if (code === 'unrecognized_keys' && isList(keys)) return { keys: keys.map(String), isInPath: false };
  const isValibot = type === 'strict_object' && expected === 'never';
  return isValibot ? { keys: keysOf(issue).slice(-1).map(String), isInPath: true } : undefined;
}
