import {
  childNode,
  childrenOf,
  emptyMap,
  type Key,
  type Keys,
  mapChildren,
  NO_LAYER,
  type Node,
  nodeAt,
  printPath,
  problem,
  startsWith,
  toValue,
} from '#core';
import {
  chooseBranch,
  chooseReadings,
  keysOf,
  overDefaultList,
  possibleBranches,
  presetNode,
  type Shape,
  withDefaults,
} from '#features/schema';
import { isSameTree } from '../../common/same.js';
import { call, type Steps } from '../../common/steps.js';
import { isTemplate, referencesIn, templatesIn } from '../../common/template.js';

/** Expands the templates in a node. Undefined is "not set". */
export type Resolve = (node: Node, keys: Keys) => Steps<Node | undefined>;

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

  *find(tree: Node | undefined, shape: Shape | undefined, isKeyOfWholeFile: boolean): Steps<Node | undefined> {
    const root = tree ?? (shape?.typeWhenUnset(isKeyOfWholeFile) === 'object' ? emptyMap(NO_LAYER) : undefined);
    return yield* this.descend(root, shape, 1, false);
  }

  private *descend(
    start: Node | undefined,
    shape: Shape | undefined,
    depth: number,
    wasResolved: boolean,
  ): Steps<Node | undefined> {
    const keys = this.path.slice(0, depth);
    const key = this.path[depth];
    let [node, isResolved] = [start, wasResolved];
    if (node && (key === undefined || node.kind === 'leaf' || node.text !== undefined)) {
      if (!isResolved) node = yield* call(this.resolve(node, keys));
      [node, isResolved] = [node && chooseReadings(node, shape, keys), true];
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
    if (answers.every((answer) => isSameTree(answer, answers[0]))) return answers[0];

    // The branches give different values, so the schema must choose one. For that it needs the whole node expanded,
    // except for the keys that refer back into this node.
    const waiting = isResolved
      ? []
      : [...childrenOf(node)].filter(([, child]) => refersInto(child, keys)).map(([each]) => each);
    const whole = isResolved ? node : yield* this.expanded(node, keys, (each) => !waiting.includes(each));
    if (waiting.length === 0) {
      const chosen = chooseBranch(whole, shape, keys);
      return yield* call(this.descend(childNode(chosen.node, key), chosen.shape.child(key), depth + 1, true));
    }
    const remaining = answers.filter((_, index) => {
      const option = options[index] as Shape;
      const issues = option.branches[0]?.runAlone?.(toValue(chooseBranch(whole, option, keys).node))?.issues ?? [];
      return issues.every((issue) => waiting.includes(keysOf(issue)[0] as Key));
    });
    if (remaining.every((answer) => isSameTree(answer, remaining[0]))) return remaining[0];
    throw problem(
      'UNRESOLVED',
      'references form a cycle here: the branch of the schema depends on them',
      printPath(keys),
      node.origin,
    );
  }

  /** The node with the discriminator keys of a union expanded, and without its other templates. */
  private *withLiterals(node: Node, shape: Shape, keys: Keys): Steps<Node> {
    if (shape.branches.length === 1) return node;
    const isDiscriminator = (key: Key, child: Node): boolean =>
      !refersInto(child, keys) &&
      shape.child(key)?.branches.some(({ values, types }) => values && types?.[0] !== 'null') === true;
    const known = mapChildren(node, (child, key) =>
      isTemplate(child) && !isDiscriminator(key, child) ? undefined : child,
    );
    return yield* this.expanded(known, keys, (key) => isTemplate(childNode(known, key)));
  }

  private *expanded(node: Node, keys: Keys, isWanted: (key: Key) => boolean): Steps<Node> {
    const changed = new Map<Key, Node | undefined>();
    for (const [key, child] of childrenOf(node))
      if (isWanted(key)) changed.set(key, yield* call(this.resolve(child, [...keys, key])));
    return mapChildren(node, (child, key) => (changed.has(key) ? changed.get(key) : child));
  }
}

function refersInto(node: Node, keys: Keys): boolean {
  return templatesIn(node, []).some(([, leaf]) =>
    referencesIn(leaf).some((each) => each.keys && startsWith(each.keys, keys)),
  );
}
