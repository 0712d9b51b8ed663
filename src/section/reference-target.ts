import { presetNode, withDefaults } from '../schema/defaults.js';
import { chooseBranch, overDefaultList, possibleBranches, settle } from '../schema/settle.js';
import { schemaAt, type Shape } from '../schema/shape.js';
import { childNode, childrenOf, emptyMap, mapChildren, type Node, nodeAt } from '../tree/node.js';
import type { Key, Keys } from '../tree/plain.js';
import { saysSame } from '../tree/same.js';
import { call, type Steps } from '../tree/steps.js';
import { isTemplate } from './template.js';

/** Expands the templates in a node. Undefined is "not set". */
type Resolve = (node: Node, keys: Keys) => Steps<Node | undefined>;

/**
 * Follows one path through a section that has not been validated yet, to what the program will read there before any
 * transform. It expands no more templates than it must, so that two keys of one mapping may refer to each other's siblings.
 */
export class ReferenceTarget {
  constructor(
    private readonly path: Keys,
    private readonly resolve: Resolve,
    private readonly onChangingDefault: (keys: Keys) => void,
  ) {}

  *find(tree: Node | undefined, shape: Shape | undefined): Steps<Node | undefined> {
    // A section that no layer sets is an empty mapping to its schema.
    const isEmpty = !tree && !shape?.preset && shape?.takes('object');
    const root: Node | undefined = isEmpty ? emptyMap({ kind: 'default' }) : tree;
    return yield* this.descend(root, shape, 1, false);
  }

  private *descend(
    given: Node | undefined,
    shape: Shape | undefined,
    depth: number,
    wasResolved: boolean,
  ): Steps<Node | undefined> {
    const keys = this.path.slice(0, depth);
    const key = this.path[depth];
    let [node, isResolved] = [given, wasResolved];
    if (node && (key === undefined || node.kind === 'leaf' || node.text !== undefined)) {
      if (!isResolved) node = yield* call(this.resolve(node, keys));
      [node, isResolved] = [node && settle(node, shape, keys), true];
    }
    if (key === undefined) return withDefaults(node, shape, keys, this.onChangingDefault);
    if (!node && shape) {
      [node, isResolved] = [presetNode(shape, keys, this.onChangingDefault), true];
      if (!shape.preset?.isInput) return nodeAt(node, this.path.slice(depth));
    }
    if (!node || node.kind === 'leaf') return undefined;
    if (!shape) return yield* call(this.descend(childNode(node, key), undefined, depth + 1, isResolved));

    const options = possibleBranches(isResolved ? node : yield* this.withLiterals(node, shape, keys), shape);
    const answers: (Node | undefined)[] = [];
    for (const option of options) {
      const child = childNode(overDefaultList(node, option, keys), key);
      answers.push(yield* call(this.descend(child, option.child(key), depth + 1, isResolved)));
    }
    if (answers.every((answer) => saysSame(answer, answers[0]))) return answers[0];

    // The branches disagree, so the schema must choose one, and for that it needs the whole value.
    const whole = isResolved ? node : ((yield* call(this.resolve(node, keys))) as Node);
    const chosen = chooseBranch(whole, shape, keys);
    return yield* call(this.descend(childNode(chosen.node, key), chosen.shape.child(key), depth + 1, true));
  }

  /** The node with those keys expanded that tell the branches of a union apart. */
  private *withLiterals(node: Node, shape: Shape, keys: Keys): Steps<Node> {
    if (shape.branches.length === 1) return node;
    const changed = new Map<Key, Node | undefined>();
    for (const [key, child] of childrenOf(node)) {
      if (!isTemplate(child)) continue;
      const isLiteral = shape.child(key)?.branches.some(({ values, types }) => values && types?.[0] !== 'null');
      // An enum that all branches share tells nothing, and may be the very key that refers to this path.
      const isTelling =
        isLiteral && new Set(shape.branches.map((branch) => schemaAt(branch, key)).filter(Boolean)).size > 1;
      changed.set(key, isTelling ? yield* call(this.resolve(child, [...keys, key])) : undefined);
    }
    return mapChildren(node, (child, key) => (changed.has(key) ? changed.get(key) : child));
  }
}
