import { extname, join } from 'node:path';
import { Directory } from '../disk/scan.js';
import type { Issue } from '../error.js';
import { extensionOf, isBase } from '../files/config-file.js';
import type { MergedSection } from '../section/merged-section.js';
import type { Store } from '../store/store.js';
import type { Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { didYouMean, isSlip } from '../tree/spelling.js';

export function unusedProfiles({ catalog, settings, answers = [] }: Store): Issue[] {
  const known = [...catalog.profiles(), ...answers.flatMap((answer) => answer?.profiles ?? [])];
  return settings.profiles
    .filter((profile) => !known.includes(profile))
    .map((profile) => ({
      message: `no file has the profile ${profile}${didYouMean(profile, known)}`,
      path: '',
      origin: undefined,
    }));
}

export function unusedFiles(store: Store, drafts: readonly MergedSection[]): Issue[] {
  return [
    ...misspeltOverlays(store),
    ...misspeltSections(drafts),
    ...unreadFiles(store, drafts),
    ...store.fetched().flatMap((answer) => answer?.unread ?? []),
  ];
}

const inFile = (file: string, message: string): Issue => ({ message, path: '', origin: { kind: 'file', file } });

/** `db.Local.yaml` passes for the overlay of a profile that is not active. */
function misspeltOverlays({ catalog, settings: { profiles } }: Store): Issue[] {
  // An active profile that has no file is the likelier slip, and has its own warning.
  const names = ['local', ...catalog.profiles().filter((name) => profiles.includes(name))];
  return catalog.all().flatMap(({ path, profile }) => {
    if (profile === undefined || profiles.includes(profile) || profile === 'locale') return [];
    if (profile === 'sops' || profile === 'enc')
      return inFile(path, 'this looks encrypted, and is ignored; pass decrypt: sops(), or --sops');
    const meant = names.find((name) => isSlip(profile, name));
    return meant
      ? inFile(path, `${profile} is not an active profile, so the file is ignored; did you mean ${meant}?`)
      : [];
  });
}

/** `MySQL.yaml` makes a section of its own, and leaves `mysql` to its defaults or to its base file. */
function misspeltSections(drafts: readonly MergedSection[]): Issue[] {
  const hasBase = ({ inputs }: MergedSection): boolean => inputs.files.some(({ file }) => isBase(file));
  const wanting = drafts.filter((draft) => draft.schema && !hasBase(draft));
  return drafts.flatMap((draft) => {
    const { name, schema, tree, inputs } = draft;
    if (schema || !tree || inputs.files.length === 0) return [];
    const isMeant = (other: MergedSection): boolean =>
      isSlip(name, other.name) && (other.schema !== undefined || hasBase(other)) && sharesKeys(tree, other);
    const meant = (hasBase(draft) ? wanting : drafts).find(isMeant);
    if (!meant) return [];
    const message = `this makes a section of its own, and sets nothing in ${meant.name}; did you mean ${meant.name}?`;
    return { message, path: printPath([name]), origin: tree.origin };
  });
}

function sharesKeys(node: Node, { schema, tree }: MergedSection): boolean {
  const known = [...(schema?.shape?.keys ?? []), ...(tree?.kind === 'map' ? tree.entries.keys() : [])];
  return node.kind !== 'map' || known.length === 0 || known.some((key) => node.entries.has(key));
}

/** A directory that gives nothing, or that has a section's file in a form that is not read. */
function unreadFiles(store: Store, drafts: readonly MergedSection[]): Issue[] {
  const wanting = drafts.filter(({ schema, inputs }) => schema && inputs.files.length === 0).map(({ name }) => name);
  const isEmpty = store.names().length === 0;
  return store.catalog.directories.flatMap((path) => {
    const directory = new Directory(path);
    const names = directory.list();
    if (!names) return [];
    const advise = (name: string): string | undefined => {
      if (/\.(?:json|ya?ml)$/i.test(name) && !extensionOf(name, store.settings.extensions))
        return `name the file itself, or set extension: '${extname(name)}'`;
      const isUnread = !store.settings.nested && new Directory(join(path, name)).exists();
      return isUnread ? 'set nested: true, or pass --nested, to read subdirectories' : undefined;
    };
    if (isEmpty) {
      const advice = names.map(advise).find(Boolean);
      return inFile(directory.path, `the directory gives no section${advice ? `; ${advice}` : ''}`);
    }
    return names.flatMap((name) => {
      const advice = wanting.includes(name.replace(/\.[^.]*$/, '')) && advise(name);
      return advice
        ? inFile(join(directory.path, name), `this is not read, so its section has only defaults; ${advice}`)
        : [];
    });
  });
}
