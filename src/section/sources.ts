import { dirname } from 'node:path';
import { combine, type Issue } from '../error.js';
import type { Variables } from '../layers/env.js';
import type { FileLayer } from '../layers/files.js';
import type { Outside } from '../layers/outside.js';
import type { Setting } from '../layers/setting.js';
import { mergeNodes } from '../tree/merge.js';
import type { Node } from '../tree/node.js';
import { looseName } from '../tree/spelling.js';
import { chooseName } from './match.js';
import { type PlaceOptions, Placer } from './place.js';
import { Schema } from './schema.js';

/** What the world outside the program says about one section. It stays in memory until the section is cleared. */
export interface Sources {
  readonly files: readonly FileLayer[];
  /** Every layer below the runtime values, merged. */
  readonly tree: Node | undefined;
  readonly variables: Variables;
  /** The directories that its config files and secret files are in. */
  readonly directories: readonly string[];
  readonly warnings: readonly Issue[];
}

export interface SourceOptions extends PlaceOptions {
  readonly schemas: ReadonlyMap<string, Schema>;
}

/** Merges a section's files, and the settings that are meant for it. `names` lists all sections. */
export function toSources(
  name: string,
  files: readonly FileLayer[],
  { layers, variables, readSecret }: Outside,
  names: () => readonly string[],
  options: SourceOptions,
): Sources {
  const own = layers.map((layer) =>
    layer.filter((setting) => isLike(setting, name) && sectionOf(setting, names()) === name),
  );
  const placer = new Placer(name, options.schemas.get(name), readSecret, options);
  const fromFiles = stack(
    name,
    undefined,
    files.flatMap((file) => file.trees),
  );
  const tree = own.reduce((lower, layer) => placer.lay(lower, layer), fromFiles);
  if (placer.errors.length > 0) throw combine(placer.errors);
  const secrets = own.flat().filter(({ origin }) => origin.kind === 'secret');
  const directories = [
    ...files.map(({ file }) => file.directory),
    ...secrets.map(({ origin }) => dirname(origin.file as string)),
  ];
  return { files, tree, variables, directories, warnings: placer.warnings };
}

/** The section that a setting is meant for. */
export function sectionOf(setting: Setting, names: readonly string[]): string | undefined {
  return chooseName(
    setting,
    setting.keys[0] as string,
    names.filter((name) => isLike(setting, name)),
    [],
  );
}

function isLike({ keys }: Setting, name: string): boolean {
  return looseName(keys[0] as string) === looseName(name);
}

export function stack(name: string, base: Node | undefined, layers: readonly Node[]): Node | undefined {
  return layers.reduce<Node | undefined>((lower, upper) => mergeNodes(lower, upper, [name]), base);
}
