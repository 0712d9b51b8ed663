import {
  abandonIfPromise,
  type ConfigError,
  type ErrorCode,
  isObject,
  leavesOf,
  type Mapping,
  type Node,
  type Origin,
  printPath,
  problem,
  toNode,
} from '#core';
import type { Parser } from '../options.js';
import { CIPHERTEXT, type YamlText } from '../text/yaml-text.js';

/** No tree for an empty file. A parser gives no positions, so each origin has only the file. */
export function parseWith(parser: Parser, { text, file, keys, options }: YamlText): Node[] {
  const origin: Origin = { kind: 'file', file };
  const failure = (code: ErrorCode, message: string, place?: Partial<Origin>): ConfigError =>
    problem(code, message, printPath(keys), { ...origin, ...place });
  if (text.trim() === '') return [];
  if (text.includes(CIPHERTEXT))
    throw failure('READ', 'this file is encrypted, and only YAML and JSON can be decrypted');
  let value: unknown;
  try {
    value = parser(text);
  } catch (error) {
    // The error's own text often quotes the line, which may hold a secret.
    const numberAt = (name: string): number | undefined => {
      const found = isObject(error) ? (error as Mapping)[name] : undefined;
      return Number.isInteger(found) && Number(found) >= 0 ? Math.max(Number(found), 1) : undefined;
    };
    const [line, column] = [numberAt('line'), numberAt('column')];
    throw failure(
      'SYNTAX',
      'its parser cannot read this file',
      line === undefined ? {} : column === undefined ? { line } : { line, column },
    );
  }
  if (abandonIfPromise(value)) throw failure('USAGE', 'a parser must be synchronous, but this one returned a Promise');
  if (value === undefined || value === null) return [];
  const tree = toNode(value, { origin, limits: options.limits, keys });
  if (tree.kind === 'leaf' && !options.allowsScalar)
    throw failure('INVALID', 'a file must be a mapping or a list, but its parser gave neither');
  if (leavesOf(tree).some((leaf) => /^(?:function|symbol)$/.test(typeof leaf.value) || abandonIfPromise(leaf.value)))
    throw failure('USAGE', 'a parser must return plain data');
  return [tree];
}
