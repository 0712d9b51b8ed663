import { isSecretPath } from '../common/secret-name.js';
import { attempt, ConfigError, quietly } from '../core/errors.js';
import { nearest } from '../core/spelling.js';
import type { Pipeline } from '../core/store/pipeline.js';
import { Store } from '../core/store/store.js';
import type { LoadedUnit, UnitName } from '../core/store/unit.js';
import { merge } from '../core/tree/merge.js';
import { emptyMap, mapChildren, mapTree, NO_LAYER, type Node, toValue } from '../core/tree/node.js';
import type { Keys } from '../core/tree/plain.js';
import { chooseReadings } from '../features/schema/choose-readings.js';
import { withDefaults } from '../features/schema/defaults.js';
import { withRequiredMappings } from '../features/schema/required-mappings.js';
import type { Shape } from '../features/schema/shape.js';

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
    const tree = hideStrays(quietly(() => chooseReadings(filled, schema?.shape, at)) ?? filled, schema?.marks, at);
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
