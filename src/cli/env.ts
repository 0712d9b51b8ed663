import { attempt, problem, throwAll } from '../error.js';
import type { ValueType } from '../schema/description.js';
import { ANCHOR_HOLDER } from '../schema/dropped-keys.js';
import { wantedTypes } from '../schema/from-text.js';
import { shapeAt } from '../schema/shape.js';
import type { Spot } from '../section/match.js';
import { belowTemplates, variablesOf } from '../section/template.js';
import { looseName, variablePart } from '../tree/loose-name.js';
import { childNode, nodeAt } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Key, Keys } from '../tree/plain.js';
import type { Context } from './context.js';
import { escapeSeparators } from './values.js';

const HEADER = "# Delete each line that you do not fill in: an empty value sets a string to ''.";
const TYPE_NAMES: Partial<Record<ValueType, string>> = { array: 'list', object: 'JSON mapping' };
const VARIABLE_NAME = /^[\w.-]+$/;

export async function envCommand(context: Context): Promise<void> {
  const { settings } = await context.open();
  const { env, interpolate, schemas, layout } = settings;
  if (env?.prefix === undefined && !env?.aliases.length && !interpolate && !layout) {
    throw problem('USAGE', 'this config reads no variables; pass --env-prefix, --interpolate or --config');
  }
  const store = await context.openShared();
  const pipeline = store.pipeline();
  const names = pipeline.names;
  const roots = throwAll(
    names.map((name) =>
      attempt((): Spot => ({ keys: [name], node: pipeline.merge(name).tree, shape: schemas.of(name)?.shape })),
    ),
  );

  const notes = new Map<string, string[]>();
  const add = (name: string, spot: Spot, remark = ''): void => {
    const below = interpolate ? belowTemplates(spot.node) : spot.node;
    const type = wantedTypes({ ...spot, below })
      .map((each) => TYPE_NAMES[each] ?? each)
      .join(' or ');
    const isUsable = VARIABLE_NAME.test(name);
    const note = `# ${printPath(spot.keys)} (${type})${isUsable ? remark : ' has no variable that means it alone'}`;
    const key = isUsable ? `${name}=` : note;
    if (!notes.has(key)) notes.set(key, []);
    if (isUsable) notes.get(key)?.push(note);
  };

  const counts = countLoosely(names);
  const byName = new Map(roots.map((root) => [root.keys[0], root]));
  const spotAt = ([name, ...keys]: Keys): Spot => {
    const root = byName.get(name);
    return { keys: [name as Key, ...keys], node: nodeAt(root?.node, keys), shape: shapeAt(root?.shape, keys) };
  };
  for (const [name, keys] of layout?.variables(settings) ?? []) add(name, spotAt(keys));
  for (const { name, keys } of env?.aliases ?? []) add(name, spotAt(keys));
  for (const root of roots) {
    const name = String(root.keys[0]);
    if (env?.prefix !== undefined) {
      for (const [parts, spot] of settableKeys(root, [namePart(name, counts)], [])) {
        add(parts.includes(undefined) ? '' : env.prefix + parts.join('__'), spot);
      }
    }
    if (!interpolate || !root.node) continue;
    for (const [variable, keys] of variablesOf(root.node, root.keys)) add(variable, spotAt(keys), ' uses it');
  }
  context.out.lines(
    [HEADER, ...[...notes].flatMap(([line, comments]) => ['', ...comments, line])].map(escapeSeparators),
  );
}

type Parts = readonly (string | undefined)[];

/** Each key of the files and the schema that is not a mapping with keys of its own. `above` ends a recursive schema. */
function settableKeys(spot: Spot, parts: Parts, above: readonly string[]): [Parts, Spot][] {
  const { keys, node, shape } = spot;
  const signature = JSON.stringify(shape?.keys);
  const inSchema = !node && above.includes(signature) ? [] : (shape?.keys ?? []);
  const inFiles = node?.kind === 'map' ? [...node.entries.keys()].filter((key) => !ANCHOR_HOLDER.test(key)) : [];
  const children = [...new Set([...inFiles, ...inSchema])];
  if (children.length === 0)
    return keys.length > 1 || (node ? node.kind !== 'map' : shape?.takes('object') === false) ? [[parts, spot]] : [];
  const counts = countLoosely(children);
  return children.flatMap((key) => {
    const child = { keys: [...keys, key], node: childNode(node, key), shape: shape?.child(key) };
    return settableKeys(child, [...parts, namePart(key, counts)], [...above, signature]);
  });
}

function countLoosely(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names.map(looseName)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** Undefined if no part of a variable's name would match this key alone. */
function namePart(key: string, counts: ReadonlyMap<string, number>): string | undefined {
  const part = variablePart(key);
  return /^[\w-]+$/.test(key) && part !== '' && counts.get(looseName(key)) === 1 ? part : undefined;
}
