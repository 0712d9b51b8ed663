import { type Limits, overLimit } from './limits.js';
import type { Node } from './node.js';
import type { Keys } from './plain.js';

export interface Extent {
  readonly values: number;
  readonly depth: number;
}

const ONE_VALUE: Extent = { values: 1, depth: 0 };

/**
 * Returns a function that gives a node's number of values and its depth, counting a shared node at each use, and throws
 * if a limit is exceeded. It visits a shared node only once, so it rejects a huge expansion without building it.
 */
export function createMeasure(limits: Limits): (node: Node, keys: Keys) => Extent {
  const known = new Map<Node, Extent>();
  return (root, keys) => {
    const measure = (node: Node, level: number): Extent => {
      if (node.kind === 'leaf') return ONE_VALUE;
      let extent = known.get(node);
      if (level + (extent?.depth ?? 1) > limits.depth) throw overLimit(limits, 'depth', keys, root.origin);
      if (extent) return extent;
      let values = 1;
      let depth = 0;
      (node.kind === 'map' ? node.entries : node.items).forEach((child: Node) => {
        if (child.kind === 'leaf') return values++;
        const inner = measure(child, level + 1);
        values += inner.values;
        depth = Math.max(depth, inner.depth);
      });
      if (values > limits.values) throw overLimit(limits, 'values', keys, node.origin);
      known.set(node, (extent = { values, depth: depth + 1 }));
      return extent;
    };
    return measure(root, keys.length - 1);
  };
}
