import {
  attempt,
  builtInType,
  emptyMap,
  isObject,
  type Leaf,
  MAX_DEPTH,
  NO_LAYER,
  type Node,
  nodeAt,
  overLimit,
  problem,
  throwAll,
  topOfSections,
} from '#core';
import { belowTemplates, isTemplate, loneReference } from '../common/template.js';
import { interpolates } from '../features/references/options.js';
import type { Context } from './context.js';

export type ScalarType = 'string' | 'number' | 'bigint' | 'boolean' | 'null' | 'Date' | 'Uint8Array' | 'unknown';

/** The types that the files have at one place, with none of their values. */
export class Outline {
  readonly scalars = new Set<ScalarType>();
  /** Whether there is a `${VAR}` here whose type cannot be inferred from any file. */
  isFromVariable = false;
  /** What the items of all lists here have, merged. */
  items: Outline | undefined;
  /** The keys of all mappings here, and how many of the mappings have each. */
  readonly keys = new Map<string, { readonly outline: Outline; count: number }>();
  mappings = 0;

  /** `resolve` gives the nodes whose types a template can have. */
  add(node: Node, resolve: (leaf: Leaf) => Node[] | undefined, depth = 0): void {
    const resolved = node.kind === 'leaf' ? resolve(node) : undefined;
    if (depth > MAX_DEPTH) {
      throw problem('UNRESOLVED', 'references form a cycle here', '', node.origin);
    } else if (resolved) {
      for (const each of resolved) this.add(each, resolve, depth + 1);
      if (resolved.length === 0) {
        this.scalars.add('string');
        this.isFromVariable = true;
      }
    } else if (node.kind === 'leaf') {
      this.scalars.add(scalarType(node.value));
    } else if (node.kind === 'list') {
      this.items ??= new Outline();
      for (const item of node.items) this.items.add(item, resolve, depth + 1);
    } else {
      this.mappings++;
      for (const [key, child] of node.entries) {
        const entry = this.keys.get(key) ?? { outline: new Outline(), count: 0 };
        this.keys.set(key, entry);
        entry.count++;
        entry.outline.add(child, resolve, depth + 1);
      }
    }
  }

  /** The type is unknown if there is no value, only null as a placeholder, or a value of an unsupported type. */
  get isUnknown(): boolean {
    return (
      this.scalars.has('unknown') ||
      (!this.items && this.mappings === 0 && [...this.scalars].every((type) => type === 'null'))
    );
  }
}

function scalarType(value: unknown): ScalarType {
  const type = value === null ? 'null' : isObject(value) ? builtInType(value) : typeof value;
  return /^(?:string|number|bigint|boolean|null|Date|Uint8Array)$/.test(type) ? (type as ScalarType) : 'unknown';
}

/**
 * The outline of the whole config, merged from a load without a profile and a load with each profile. Local files and
 * environment variables are ignored.
 */
export async function outlineOf(context: Context): Promise<Outline> {
  const { catalog } = (await context.openShared()).pipeline();
  const profiles = catalog.profiles();
  const outline = new Outline();
  for (const active of [[], ...profiles.map((profile) => [profile])]) {
    const store = await context.openShared(active);
    const [interpolate, { limits }] = [interpolates(store.settings), store.settings];
    const pipeline = store.pipeline();
    // With no base file, `x.prod.yaml` is a section of its own until the profile is active.
    const names = [...new Set([...pipeline.files.names(), ...(store.settings.defaults?.entries.keys() ?? [])])].filter(
      (name) => !profiles.some((profile) => name.endsWith(`.${profile}`)),
    );
    const trees = throwAll(
      names.sort().map((name) => attempt(() => [name, pipeline.merge(name).tree ?? emptyMap(NO_LAYER)] as const)),
    );
    const root = topOfSections(trees);

    let leaves = 0;
    outline.add(root, (leaf) => {
      if (++leaves > limits.values * Math.max(names.length, 1)) throw overLimit(limits, 'values', [], leaf.origin);
      if (!interpolate || !isTemplate(leaf)) return undefined;
      const keys = loneReference(leaf)?.keys;
      return [(keys && nodeAt(root, keys)) ?? belowTemplates(leaf)].filter(
        (node): node is Node => node !== undefined && !isNull(node),
      );
    });
  }
  return outline;
}

function isNull(node: Node): boolean {
  return node.kind === 'leaf' && node.value === null;
}
