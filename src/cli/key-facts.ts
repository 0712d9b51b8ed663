import {
  attempt,
  childNode,
  type ConfigFile,
  isBlank,
  isEditorHint,
  type Key,
  type Keys,
  leavesOf,
  mergeLayers,
  type Node,
  type Pipeline,
  type Store,
  throwAll,
  topOfSections,
  toValue,
  withoutResets,
} from '#core';
import { ANCHOR_HOLDER, chooseReadings, presetNode, type Shape, type ValueType } from '#features/schema';
import { holdsSecret, Secrecy } from '#features/secrets';
import { wantedTypes } from '../common/from-text.js';
import { ANY_KEY } from '../common/shapes.js';
import { belowTemplates } from '../common/template.js';
import { interpolates } from '../features/references/options.js';
import { schemasOf } from '../features/schema/options.js';
import { inline } from './values.js';

/** What an operator needs to know about one key. */
export interface KeyFacts {
  /** `*` is any item of a list, or any key of a record. */
  readonly keys: Keys;
  readonly type: string;
  readonly choices: readonly string[];
  /** As YAML. Undefined if it has no default, or one that may not or cannot be shown. */
  readonly preset: string | undefined;
  readonly need: 'default' | 'hidden default' | 'computed default' | 'optional' | 'required';
  /** The optional mapping above the key. The key is required only if that mapping is set. */
  readonly requiredIf: Keys | undefined;
  readonly description: string | undefined;
  readonly isSecret: boolean;
  readonly deprecated: true | string | undefined;
}

/** A key, with its schema and its node in the files that all machines share. */
export interface KeyPlace {
  readonly keys: Keys;
  readonly node: Node | undefined;
  readonly shape: Shape | undefined;
  readonly marks: Shape | undefined;
  /** What the default of a mapping above it puts here. */
  readonly inherited?: Node | undefined;
  readonly deprecatedAbove?: true | string | undefined;
  /** Whether a mark makes it, or a mapping above it, secret. */
  readonly isMarkedSecret?: boolean | undefined;
  /** Whether the parent mapping requires the key. `optionalAbove` is the nearest optional mapping above it. */
  readonly isRequired?: boolean | undefined;
  readonly optionalAbove?: Keys | undefined;
}

const TYPE_NAMES: Partial<Record<ValueType, string>> = { array: 'list', object: 'JSON mapping' };

/** Collects the facts about a config's keys from its schemas, its `defaults` and the files that `isShared` selects. */
export class KeyReference {
  readonly sections: ReadonlyMap<string, KeyPlace>;
  readonly pipeline: Pipeline;
  private readonly secrecy: Secrecy;
  private readonly changing = new Set<Node>();

  /** `isShared` says which files count. */
  constructor(store: Store, isShared: (file: ConfigFile) => boolean) {
    const pipeline = (this.pipeline = store.pipeline());
    const { settings } = pipeline;
    const [schemas, { defaults }] = [schemasOf(settings), settings];
    const read = (name: string): [string, KeyPlace][] => {
      const files = pipeline.filesOf(name).files.filter(({ file }) => isShared(file));
      if (files.length === 0 && !settings.declared().has(name)) return [];
      const merged = mergeLayers(name, files, childNode(defaults, name));
      const resolved = pipeline.runMergeHooks(name, merged, pipeline.filesOf(name)).tree;
      const { shape, marks } = schemas.of(name) ?? {};
      const isRequired = schemas.whole
        ? schemas.whole.shape?.requires(name)
        : shape?.typeWhenUnset(pipeline.catalog.hasWholeFiles) === 'object' || undefined;
      return [[name, { keys: [name], node: resolved && withoutResets(resolved), shape, marks, isRequired }]];
    };
    const sections = pipeline.names.map((name) => attempt(() => read(name)));
    this.sections = new Map(throwAll(sections).flat());
    const top = topOfSections([...this.sections].flatMap(([name, { node }]) => (node ? [[name, node] as const] : [])));
    this.secrecy = new Secrecy(settings, [], top);
  }

  at([name, ...keys]: Keys): KeyPlace {
    const section = this.sections.get(String(name)) ?? {
      keys: [name as Key],
      node: undefined,
      shape: undefined,
      marks: undefined,
    };
    return keys.reduce((place: KeyPlace, key) => this.child(place, key), section);
  }

  child(place: KeyPlace, key: Key): KeyPlace {
    const { keys, node, shape, marks } = place;
    const preset = this.presetOf(place);
    const inherited = childNode(preset, key);
    if (inherited && preset && this.changing.has(preset)) this.changing.add(inherited);
    return {
      keys: [...keys, key],
      node: childNode(node, key),
      shape: shape?.child(key),
      marks: marks?.child(key),
      // A default of a mapping counts only where no file has that mapping.
      inherited: node && !isBlank(node) ? undefined : inherited,
      deprecatedAbove: marks?.marks.deprecated ?? place.deprecatedAbove,
      isMarkedSecret: place.isMarkedSecret || marks?.isSecret || marks?.child(key)?.isSecret,
      isRequired: shape?.requires(key),
      optionalAbove:
        !node && !place.isRequired && !shape?.preset?.isInput && keys.at(-1) !== '*' && shape?.isMapping
          ? keys
          : place.optionalAbove,
    };
  }

  /** What each item of a list, or each entry of a record, looks like, if that has keys of its own. */
  entryOf(place: KeyPlace, above: readonly string[]): KeyPlace | undefined {
    const key = place.shape?.types?.has('array') ? 0 : ANY_KEY;
    const shape = place.shape?.child(key);
    if (!shape?.keys.length || above.includes(signatureOf(shape))) return undefined;
    return {
      ...this.child({ ...place, node: undefined }, key),
      keys: [...place.keys, '*'],
      inherited: undefined,
      optionalAbove: undefined,
    };
  }

  /** The keys inside a place. `above` has the signatures of the parent shapes, to stop at a recursive schema. */
  namesIn({ node, shape }: KeyPlace, above: readonly string[]): string[] {
    const inSchema = !node && above.includes(signatureOf(shape)) ? [] : (shape?.keys ?? []);
    const isListed = (key: string, child: Node): boolean => !ANCHOR_HOLDER.test(key) && !isEditorHint(child);
    const inFiles =
      node?.kind === 'map' ? [...node.entries].flatMap(([key, child]) => (isListed(key, child) ? key : [])) : [];
    return [...new Set([...inFiles, ...inSchema])];
  }

  factsOf(place: KeyPlace): KeyFacts {
    const { keys, node, shape, marks } = place;
    const { description, deprecated = place.deprecatedAbove, typeName } = marks?.marks ?? {};
    const below = interpolates(this.pipeline.settings) ? belowTemplates(node) : node;
    const types = wantedTypes({ shape, below }).map((each) => TYPE_NAMES[each] ?? each);
    const isUnset = !node || (isBlank(node) && shape && !shape.takes('null'));
    const preset = isUnset ? this.presetOf(place) : node;
    const leaves = preset ? leavesOf(preset) : [];
    const value = preset && toValue(preset);

    const isFromSecretFile = leaves.some(({ failure }) => failure);
    const isSecretKey =
      isFromSecretFile || place.isMarkedSecret || this.secrecy.isSecret(keys, preset, exampleOf(value, types[0]));
    const isSecret = isSecretKey || (preset !== undefined && holdsSecret(value, keys, preset, this.secrecy));
    // What a tag or a code file gives may differ between machines.
    const isComputed =
      (preset !== undefined && this.changing.has(preset)) ||
      leaves.some(({ recipe, origin }) => recipe ?? (origin.kind === 'file' && origin.line === undefined));
    const isHidden = isSecret && (isFromSecretFile || (value !== '' && value !== null));
    const withDefault = isHidden ? 'hidden default' : isComputed ? 'computed default' : 'default';
    const need = preset ? withDefault : (place.isRequired ?? shape?.isOptional === false) ? 'required' : 'optional';
    return {
      keys,
      type: typeName ?? types.join(' or '),
      choices: isSecret
        ? []
        : (shape?.branches.flatMap(({ values = [] }) => values) ?? []).filter((each) => each !== null).map(inline),
      preset: need === 'default' ? inline(preset && toValue(chooseReadings(preset, shape, keys) ?? preset)) : undefined,
      need,
      requiredIf: need === 'required' ? place.optionalAbove : undefined,
      description,
      isSecret,
      deprecated,
    };
  }

  private presetOf({ keys, shape, inherited }: KeyPlace): Node | undefined {
    let isChanging = false;
    const preset = inherited ?? (shape && presetNode(shape, keys, () => (isChanging = true)));
    if (preset && isChanging) this.changing.add(preset);
    return preset;
  }
}

export function signatureOf(shape: Shape | undefined): string {
  return JSON.stringify(shape?.keys);
}

/**
 * Whether a key is secret also depends on its value, so a key without a value is tested with an example of its type.
 */
function exampleOf(value: unknown, type: string | undefined): unknown {
  if (value !== undefined && value !== null && value !== '') return value;
  return type === 'boolean' ? true : type === 'number' ? 1 : 'text';
}
