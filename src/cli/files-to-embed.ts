import { attempt, Catalog, exists, leavesOf, type Node, readText, type Settings, withLineFeeds } from '#core';
import { includedPath, includeRootsOf } from '#features/includes';
import { variableSettingsOf } from '#features/variables';
import { parseJson } from '#formats/json';
import { parseYaml } from '#formats/yaml-parser';
import { type Decrypt, formatOf, tagsOf } from '../formats/options.js';
import { isJsonFile } from '../formats/text/json-lexeme.js';
import { type ParseOptions, YamlText } from '../formats/text/yaml-text.js';
import { basename, dirname, isInside, join, withSeparator } from '../platform/host/path.js';
import type { Setup } from '../setup/settings.js';
import { commandSettings } from './flags.js';

export interface Embedding {
  readonly texts: Map<string, string>;
  /** The files that are not embedded, each with the reason. */
  readonly leftOut: Map<string, string>;
}

const LOCAL = 'it is a local file';

/** The base files, those of every profile, and what they include. `isNamed` says that the flags gave the locations. */
export function filesToEmbed(setup: Setup, isNamed: boolean): Embedding {
  // `db.local.sops.yaml` is recognised as a local file only if `decrypt` is set. Nothing is decrypted.
  const keepEncrypted: Decrypt = (documents) => [...documents];
  const allSettings = commandSettings(setup, {
    include: true,
    decrypt: { '~decrypt': keepEncrypted },
    cache: undefined,
  });
  const { fs, layout } = allSettings;
  const { secretsDirs, env } = variableSettingsOf(allSettings);
  const leftOut = new Map<string, string>();
  const locations = allSettings.locations.filter(({ path, listFiles }) => {
    const isOutside = !isNamed && !isInside(withSeparator(path), setup.cwd);
    if (isOutside && (listFiles?.(fs).length ?? exists(fs, path)))
      leftOut.set(path, 'it is outside the working directory, so it belongs to this machine');
    return !isOutside;
  });
  const settings = { ...allSettings, locations };
  const catalog = new Catalog(settings);
  catalog.requireLocation();
  const beside = locations.flatMap(({ path, isFile }) => {
    const directory = isFile ? dirname(path) : path;
    return (fs.list(directory, true) ?? [])
      .filter((name) => !isFile || isDotenv(name))
      .map((name) => join(directory, name));
  });
  const layers = layout
    ? beside.filter(
        (path) => /^[^.].*\.(?:ya?ml|json[c5]?)$/.test(basename(path)) || formatOf(settings).parserFor(path),
      )
    : catalog.all().map(({ path }) => path);

  const whyNot = (path: string): string | undefined => {
    const name = basename(path);
    if (/\.local\./i.test(name) || (layout && /^local[-.]/.test(name))) return LOCAL;
    if (isDotenv(name) || env?.files.includes(path)) return 'it is a dotenv file';
    if (/\.[cm]?[jt]s$/.test(name)) return 'it is a code file';
    if (secretsDirs.some((directory) => isInside(path, directory))) return 'it is in secretsDir';
    return exists(fs, path) ? undefined : 'it does not exist';
  };
  for (const path of [...layers, ...beside, ...(env?.files ?? []).filter((file) => exists(fs, file))]) {
    const why = whyNot(path);
    if (why) leftOut.set(path, why);
  }
  const tagged = new Map<string, Node[]>();
  const targetsIn = (path: string, tag: string): string[] =>
    (tagged.get(path) ?? []).flatMap((node) => (node.tag === tag && includedPath(node, path)) || []);
  const texts = new Map<string, string>();
  // Local files are searched too, since the target of any `!file` is a secret.
  const reached = new Set(layers);
  for (const path of reached) {
    const why = whyNot(path);
    if (why) leftOut.set(path, why);
    if (why && why !== LOCAL) continue;
    const failure = attempt(() => {
      texts.set(path, withLineFeeds(readText(path, settings, [], { kind: 'file', file: path })));
      tagged.set(path, taggedIn(texts.get(path) as string, path, settings));
    });
    if (failure && !why) throw failure;
    for (const target of targetsIn(path, '!file')) leftOut.set(target, 'it is the target of a !file');
    for (const target of targetsIn(path, '!include')) {
      if (includeRootsOf(settings).some((root) => isInside(target, root))) reached.add(target);
      else leftOut.set(target, 'it is outside the config directories');
    }
  }

  const taken = new Set(layers.filter((path) => !leftOut.has(path)));
  for (const path of taken)
    for (const target of targetsIn(path, '!include')) if (!leftOut.has(target)) taken.add(target);
  const isAccountedFor = (path: string): boolean =>
    leftOut.has(path) || [...taken].some((file) => isInside(withSeparator(file), path));
  for (const path of [...reached, ...beside])
    if (!isAccountedFor(path) && !basename(path).startsWith('.')) leftOut.set(path, 'these options do not read it');
  return { texts: new Map([...texts].filter(([path]) => taken.has(path))), leftOut };
}

function isDotenv(name: string): boolean {
  return /^\.env(?:\.|$)|\.env$/.test(name);
}

/** The `!include` and `!file` nodes of a text. An encrypted file can have none. */
function taggedIn(text: string, path: string, settings: Settings): Node[] {
  const [{ parsing }, tags] = [formatOf(settings), tagsOf(settings)];
  if (!/!(?:include|file)\b/.test(text) || formatOf(settings).parserFor(path)) return [];
  const lenient: ParseOptions = {
    ...parsing,
    allowsScalar: true,
    unknownTags: 'ignore',
    documents: 'merge',
    duplicateKeys: 'last',
  };
  const source = new YamlText(text, path, [], lenient);
  const trees = isJsonFile(path) ? parseJson(source) : parseYaml(source);
  return trees.flatMap((tree) => leavesOf(tree)).filter(({ tag }) => tag !== undefined && !tags.has(tag));
}
