import { byOverlay, type Feature, type FileLayer, isWhole, oncePerPass, type Pipeline, quietly } from '#core';
import { renamesOf } from './renames.js';

export const renamedFeature: Feature = {
  prepare: renamesOf,

  files(pipeline, name, own) {
    const renames = renamesOf(pipeline.settings);
    const others = renames.sectionsMovingInto(name).flatMap((other) => pipeline.files.layersOf(other));
    const all = others.length === 0 ? own : inMergeOrder([...new Set([...others, ...own])], pipeline);
    return all.flatMap((layer) => renames.layerFor(name, layer) ?? []);
  },

  sections: oncePerPass((pipeline) => {
    const renames = renamesOf(pipeline.settings);
    // A file that is broken gets its error when its own section is read.
    const layers = [...renames.leftSections].flatMap((name) => quietly(() => pipeline.files.layersOf(name)) ?? []);
    const names = [...new Set(layers)].flatMap((layer) => renames.destinationsIn(layer));
    return new Map(names.map((name) => [name, { hasOwnFile: false }]));
  }),

  /** A section is gone if all that its files say has moved to other sections. */
  hides(pipeline, name) {
    const { settings } = pipeline;
    if (
      !renamesOf(settings).leftSections.has(name) ||
      settings.declared().has(name) ||
      pipeline.suppliersOf(name).length > 0
    )
      return false;
    return (
      quietly(() => pipeline.files.layersOf(name).length > 0 && pipeline.filesOf(name).tree === undefined) ?? false
    );
  },
};

/** Of two files with the same rank, the one that comes first in `layers` stays below. */
function inMergeOrder(layers: FileLayer[], { catalog, files, settings }: Pipeline): FileLayer[] {
  const whole = files.wholeLayers();
  return layers.sort((a, b) =>
    isWhole(a.file) && isWhole(b.file)
      ? whole.indexOf(a) - whole.indexOf(b)
      : catalog.byLocation(a.file, b.file) || byOverlay(a.file, b.file, settings),
  );
}
