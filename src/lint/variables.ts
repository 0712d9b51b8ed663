import type { Issue, Origin } from '../error.js';
import type { MergedSection } from '../section/merged-section.js';
import type { Pipeline } from '../store/pipeline.js';
import { variableName } from '../tree/loose-name.js';
import { blank, NO_LAYER, topOfSections } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';
import { didYouMean, Speller } from '../tree/spelling.js';
import type { Variable } from '../variables/variable.js';
import { KnownKeys } from './joined-keys.js';

const FROM_KUBERNETES = /_SERVICE_(?:HOST|PORT(?:_\w+)?)$|_PORT_\d+_(?:TCP|UDP|SCTP)(?:_[A-Z]+)?$/;

/** Variables, arguments and secret files that reach no section, and dotenv lines that say nothing. */
export function unusedVariables(
  { variables, matcher, names, settings }: Pipeline,
  sections: readonly MergedSection[],
  hasOtherUse: (origin: Origin) => boolean,
): Issue[] {
  const [existing, speller] = [new Set(names), new Speller(names)];
  const top = topOfSections(sections.map(({ name, layers }) => [name, layers.tree ?? blank(NO_LAYER)]));
  const known = new KnownKeys(top, undefined, (name) => settings.schemas.of(name)?.shape);

  const issues = variables.list().flatMap((variable): Issue[] => {
    const section = matcher.onlySectionOf(variable);
    if (section === undefined || existing.has(section)) return [];
    const { keys, isLoose, isBare, isShared, origin, content } = variable;
    const isSecretFile = origin.kind === 'secret';
    if (isLoose && hasOtherUse(origin)) return [];
    if (isBare && (isShared || content === '' || FROM_KUBERNETES.test(origin.name ?? ''))) return [];

    const joined = (each: Variable | undefined): Keys | undefined => each && known.joinedAs(each.keys.join(''));
    const meant = isLoose || isSecretFile ? (joined(variable.literally) ?? joined(variable)) : undefined;
    if (meant) {
      const suffix = variable.literally && !joined(variable.literally) ? '_FILE' : '';
      const [separator, mend] = isSecretFile
        ? ['a dot separates', meant.join('.')]
        : ['two underscores separate', variableName(settings.env?.prefix ?? '', meant) + suffix];
      return [
        { message: `${separator} keys, so this is ignored; did you mean ${mend}?`, path: printPath(meant), origin },
      ];
    }
    const name = isLoose ? String(keys[0]).toLowerCase() : String(keys[0]);
    const hint = isBare ? didYouMean(name, speller.slipsOf(name)) : speller.didYouMean(name);
    // A secret mount, and an environment without a prefix, hold things for other programs too.
    if ((isShared || isBare || isSecretFile) && hint === '') return [];
    return [{ message: `there is no section ${printPath([name])}, so this is ignored${hint}`, path: '', origin }];
  });
  return [...variables.dotenvFiles.flatMap(({ ignored }) => ignored), ...issues];
}
