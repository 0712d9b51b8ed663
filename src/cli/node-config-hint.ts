import type { Issue, Settings } from '#core';

const USUAL_ENVIRONMENT = /^(?:production|development|test|staging|local)$/;

/**
 * Without `--node-config`, each file of such a directory would become a section, called `default`, `production` and so
 * on.
 */
export function looksLikeNodeConfig({ locations, layout, validator, fs }: Settings): Issue[] {
  if (layout || validator) return [];
  const message = "this looks like node-config's directory; pass --node-config";
  return locations
    .filter(({ path, isFile }) => !isFile && hasNodeConfigFileNames(fs.list(path) ?? []))
    .map(({ path }) => ({ message, path: '', origin: { kind: 'file', file: path } }));
}

function hasNodeConfigFileNames(names: readonly string[]): boolean {
  const stems = names.map((name) => name.replace(/\.[^.]*$/, ''));
  if (stems.includes('custom-environment-variables')) return true;
  // `default.local.yaml` shows a section that is really called `default`.
  if (!stems.includes('default') || stems.some((stem) => stem.startsWith('default.'))) return false;
  return stems.length === 1 || stems.some((stem) => USUAL_ENVIRONMENT.test(stem));
}
