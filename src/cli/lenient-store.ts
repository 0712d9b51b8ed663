import {
  attempt,
  ConfigError,
  emptyMap,
  type Feature,
  type Keys,
  type LoadedUnit,
  mapChildren,
  mapTree,
  nearest,
  NO_LAYER,
  type Node,
  type Pipeline,
  quietly,
  type Settings,
  Store,
  toValue,
  type UnitName,
} from '#core';
import { expandReferences, referencesFeature } from '#features/references';
import { chooseReadings, type Shape, withDefaults, withRequiredMappings } from '#features/schema';
import { isSecretPath } from '../common/secret-name.js';
import { schemaOfUnit } from '../features/schema/options.js';
import { merge } from '../operations/plain-data.js';

/** Settings under which the schema still runs after a `${...}` has failed, so that a command can show every problem. */
export function withLenientReferences(settings: Settings): Settings {
  const lenient: Feature = { ...referencesFeature, resolve: expandReferences };
  return { ...settings, features: settings.features.map((each) => (each === referencesFeature ? lenient : each)) };
}

/**
 * A store that collects the problems of an invalid unit instead of throwing, and returns the unvalidated values of its
 * layers.
 */
export class LenientStore extends Store {
  readonly problems: ConfigError[] = [];

  override build(name: UnitName, pipeline: Pipeline, previous?: LoadedUnit): LoadedUnit {
    const built = attempt(() => super.build(name, pipeline, previous));
    if (!(built instanceof ConfigError)) return built;
    if (built.code === 'USAGE') throw built;
    const unit = pipeline.unit(name);
    this.problems.push(built);
    const [{ at }, schema] = [unit, schemaOfUnit(unit)];
    const filled = withRequiredMappings(unit.tree, schema?.shape, () => true) ?? emptyMap(NO_LAYER);
    const tree = markMisspeltSecrets(
      quietly(() => chooseReadings(filled, schema?.shape, at)) ?? filled,
      schema?.marks,
      at,
    );
    const defaults = quietly(() => withDefaults(tree, schema?.shape, at, () => undefined));
    return { ...unit, tree, value: merge(defaults && toValue(defaults), toValue(tree)), warnings: [] };
  }
}

/** Marks an unknown key as secret if it may be a typo for a secret key. */
function markMisspeltSecrets(node: Node, marks: Shape | undefined, keys: Keys): Node {
  if (!marks) return node;
  return mapChildren(node, (child, key) => {
    const meant = node.kind === 'map' && marks.lacks(key) ? nearest(String(key), marks.keys) : undefined;
    const shape = marks.child(meant ?? key);
    if (meant === undefined || !(shape?.isSecret || isSecretPath([...keys, meant])))
      return markMisspeltSecrets(child, shape, [...keys, meant ?? key]);
    return mapTree(child, (each) => ({ ...each, isSecret: true }));
  });
}
