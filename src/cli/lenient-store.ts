import { attempt, ConfigError, quietly } from '../error.js';
import { withDefaults } from '../schema/defaults.js';
import { withRequiredMappings } from '../schema/required-mappings.js';
import { settle } from '../schema/settle.js';
import type { Shape } from '../schema/shape.js';
import type { LoadedUnit, UnitName } from '../section/unit.js';
import type { Pipeline } from '../store/pipeline.js';
import { Store } from '../store/store.js';
import { merge } from '../tree/merge.js';
import { emptyMap, mapChildren, mapTree, NO_LAYER, type Node, toValue } from '../tree/node.js';
import type { Keys } from '../tree/plain.js';
import { isSecretPath } from '../tree/secret-name.js';
import { nearest } from '../tree/spelling.js';

/** A store that serves what the layers say of a unit that fails, and collects its problems. */
export class LenientStore extends Store {
  readonly problems: ConfigError[] = [];

  override build(name: UnitName, pipeline: Pipeline, previous?: LoadedUnit): LoadedUnit {
    const built = attempt(() => super.build(name, pipeline, previous));
    if (!(built instanceof ConfigError)) return built;
    if (built.code === 'USAGE') throw built;
    const unit = pipeline.unit(name);
    this.problems.push(built);
    const { at, schema } = unit;
    const filled = withRequiredMappings(unit.tree, schema?.shape, () => true) ?? emptyMap(NO_LAYER);
    const tree = hideStrays(quietly(() => settle(filled, schema?.shape, at)) ?? filled, schema?.marks, at);
    const defaults = quietly(() => withDefaults(tree, schema?.shape, at, () => undefined));
    return { ...unit, tree, value: merge(defaults && toValue(defaults), toValue(tree)), warnings: [] };
  }
}

/** A key that the schema lacks may be a slip for one that is secret. */
function hideStrays(node: Node, marks: Shape | undefined, keys: Keys): Node {
  if (!marks) return node;
  return mapChildren(node, (child, key) => {
    const meant = node.kind === 'map' && marks.lacks(key) ? nearest(String(key), marks.keys) : undefined;
    const shape = marks.child(meant ?? key);
    if (meant === undefined || !(shape?.isSecret || isSecretPath([...keys, meant])))
      return hideStrays(child, shape, [...keys, meant ?? key]);
    return mapTree(child, (each) => ({ ...each, isSecret: true }));
  });
}
