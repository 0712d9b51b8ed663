import { dirname } from 'node:path';
import { throwAll } from '../error.js';
import { mergeLayers } from '../files/merge-layers.js';
import type { SourceLayers } from '../sources/source.js';
import type { VariableSet } from '../variables/variable-set.js';
import { type MergerOptions, VariableMerger } from './lay-variables.js';
import { sectionOf } from './match.js';
import type { SectionLayers } from './section-layers.js';

/** Lays the sources and the settings that are meant for a section over what its files say. `names` lists all sections. */
export function withVariables(
  inputs: SectionLayers,
  name: string,
  contributions: readonly SourceLayers[],
  outside: VariableSet,
  names: () => readonly string[],
  options: MergerOptions,
): SectionLayers {
  const own = outside.layers.map((layer) =>
    layer.filter((setting) => sectionOf(setting, [name]) && sectionOf(setting, names()) === name),
  );
  const placer = new VariableMerger(name, outside, options);
  const fetched = contributions.reduce(
    (lower, { files, settings }) => placer.lay(mergeLayers(name, files, lower), settings),
    placer.typeIncludedText(inputs.tree),
  );
  const tree = own.reduce((lower, layer) => placer.lay(lower, layer), fetched);
  throwAll(placer.errors);
  const secrets = own.flat().filter(({ origin }) => origin.kind === 'secret');
  const directories = [...inputs.directories, ...secrets.map(({ origin }) => dirname(origin.file as string))];
  return { ...inputs, tree, variables: outside.variables, directories, warnings: placer.warnings };
}
