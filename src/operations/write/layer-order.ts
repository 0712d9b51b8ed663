import { type ConfigFile, type FileLayer, isBase, type Origin, type Pipeline } from '#core';

/** Whether a file wins over the target, or would if they had the same section. */
export function isHigherFile(file: ConfigFile, target: ConfigFile, { catalog }: Pipeline): boolean {
  const rankOf = (each: ConfigFile): number =>
    isBase(each) ? 0 : 1 + Number(each.isLocal) + Number(each.isLocal && each.profile !== undefined);
  // A local file is private, wherever it is.
  return (
    file.path !== target.path &&
    (rankOf(file) > rankOf(target) || (rankOf(file) === rankOf(target) && catalog.byLocation(file, target) > 0))
  );
}

/** Whether a value comes from a higher file among these, or from a layer above all files. */
export function isAboveFile(
  { kind, file = '' }: Origin,
  target: ConfigFile,
  layers: readonly FileLayer[],
  pipeline: Pipeline,
): boolean {
  if (kind !== 'file') return kind !== 'default';
  const holder = layers.find((layer) => layer.file.path === file) ?? layers.find(({ included }) => included?.has(file));
  return holder !== undefined && isHigherFile(holder.file, target, pipeline);
}
