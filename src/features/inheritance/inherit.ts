import {
  asWritten,
  childNode,
  childrenOf,
  type ConfigError,
  createMeasure,
  didYouMean,
  type Feature,
  type Issue,
  type Key,
  type Keys,
  type Limits,
  mapChildren,
  mergeNodes,
  type Node,
  overLimit,
  printPath,
  problem,
} from '#core';
import { call, runSteps, stepChildren, type Steps } from '../../common/steps.js';

const KEY = 'inherit';

/** Merges each mapping that has an `inherit` key over the node that the key names. */
export const inheritanceFeature: Feature = {
  merge({ settings }, section) {
    const { name, tree, warnings } = section;
    if (!tree) return section;
    const resolver = new InheritanceResolver(tree, name, settings.limits);
    return {
      ...section,
      tree: runSteps(resolver.resolve(tree, [name])),
      warnings: [...warnings, ...resolver.warnings],
    };
  },
};

function pointerOf(node: Node | undefined): Node | undefined {
  return node?.kind === 'map' ? node.entries.get(KEY) : undefined;
}

class InheritanceResolver {
  readonly warnings: Issue[] = [];
  /** An entry is undefined while it is being resolved, which is how cycles are detected. */
  private readonly resolved = new Map<Node, Node | undefined>();
  private readonly bases = new Map<Node, Node | undefined>();
  private readonly measure: ReturnType<typeof createMeasure>;
  private inheritedValueCount = 0;

  constructor(
    private readonly root: Node,
    private readonly name: string,
    private readonly limits: Limits,
  ) {
    this.measure = createMeasure(limits);
  }

  *resolve(node: Node, keys: Keys): Steps<Node> {
    if (node.kind === 'leaf') return node;
    const known = this.resolved.get(node);
    if (known) return known;
    if (this.resolved.has(node)) {
      throw problem('UNRESOLVED', 'inheritance forms a cycle here', printPath(keys), (pointerOf(node) ?? node).origin);
    }
    this.resolved.set(node, undefined);
    const pointer = pointerOf(node);
    const rest = pointer ? mapChildren(node, (child, key) => (key === KEY ? undefined : child)) : node;
    const own = yield* stepChildren(rest, (child, key) => this.resolve(child, [...keys, key]));
    const base = pointer && (yield* call(this.baseOf(pointer, keys)));
    const result = base ? this.mergeOverBase(base, own, keys) : own;
    this.resolved.set(node, result);
    return result;
  }

  private mergeOverBase(base: Node, own: Node, keys: Keys): Node {
    const { origin, directive, replaced } = own;
    const isMapping = base.kind === 'map';
    if (!isMapping && [...childrenOf(own)].length > 0) {
      const message = 'this inherits a value that is not a mapping, so its other keys are ignored';
      this.warnings.push({ message, path: printPath(keys), origin });
    }
    const result = isMapping
      ? { ...mergeNodes(base, { ...own, directive: undefined }, keys), directive, replaced }
      : base;
    // The limit is checked at each step, because a long inheritance chain is slow before the whole tree can be
    // measured.
    this.inheritedValueCount += this.measure(result, keys).values - this.measure(own, keys).values;
    if (this.inheritedValueCount > this.limits.values) throw overLimit(this.limits, 'values', keys, origin);
    return result;
  }

  /** Undefined if an overlay has cancelled the inheritance with null or `!reset`. */
  private *baseOf(pointer: Node, keys: Keys): Steps<Node | undefined> {
    const failure = (message: string): ConfigError =>
      problem('UNRESOLVED', message, printPath([...keys, KEY]), pointer.origin);
    if (pointer.kind !== 'leaf') throw failure('expected a path in this section, such as defaults/pool');
    if (pointer.value === null) return undefined;
    const known = this.bases.get(pointer);
    if (known) return known;
    this.bases.set(pointer, undefined);

    // Only the node at the end of the path is resolved, because its parents may contain the inheriting mapping itself.
    let [own, lower]: (Node | undefined)[] = [this.root, undefined];
    const path: Key[] = [this.name];
    for (const key of asWritten(pointer).replace(/^\//, '').split('/')) {
      const above = pointerOf(own);
      if (own && (own.kind === 'leaf' || own.directive === 'override')) lower = undefined;
      if (above && (this.bases.get(above) || !this.bases.has(above))) {
        const base = yield* call(this.baseOf(above, [...path]));
        if (base) lower = mergeNodes(lower, base, path);
      }
      const parents = [own, lower];
      [own, lower] = parents.map((parent) => childNode(parent, key));
      if (own ? own.directive === 'reset' : !lower) {
        const names = parents.flatMap((parent) => (parent?.kind === 'map' ? [...parent.entries.keys()] : []));
        throw failure(
          `the path does not exist in this section${didYouMean(key, names, (name) => [...path.slice(1), name].join('/'))}`,
        );
      }
      path.push(key);
    }
    const base = own ? mergeNodes(lower, yield* call(this.resolve(own, path)), path) : lower;
    this.bases.set(pointer, base);
    return base;
  }
}
