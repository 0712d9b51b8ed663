import type { Issue, Origin, Pipeline } from '#core';
import { type Variable, variablesIn } from '#features/variables';
import { type EnvEntry, variableKey, variableNameOf } from '../../../common/environment.js';
import { isTypo, TypoFinder } from '../../../common/typos.js';
import { envOf } from '../options.js';

/** Variables with the prefix, or in a dotenv file, that set nothing and look like a typo for one that would. */
export function misspeltVariables(
  pipeline: Pipeline,
  referred: ReadonlySet<string>,
  hasOtherUse: (origin: Origin) => boolean,
): Issue[] {
  const { set: variables, matcher, table } = variablesIn(pipeline);
  const { prefix, separator } = envOf(pipeline.settings) ?? {};
  const sections = new Set<string | undefined>(pipeline.names);
  const reachesSection = (variable: Variable): boolean => sections.has(matcher.onlySectionOf(variable));
  const used = new Set(variables.list().flatMap((variable) => (reachesSection(variable) ? variable.origin : [])));
  const isSuspect = ({ origin }: EnvEntry): boolean =>
    (origin.kind !== 'env' || (!!prefix && !!origin.name?.startsWith(prefix))) &&
    !used.has(origin) &&
    !hasOtherUse(origin);

  /** A name in a dotenv file may have a typo in the prefix itself. */
  const withRightPrefix = (name: string): string | undefined => {
    const [, start = '', rest] = /^([^_]+_)(.+)/.exec(name) ?? [];
    if (!prefix || start === prefix || !isTypoInPrefix(start, prefix)) return undefined;
    const isDoubled = separator !== '_';
    // With two underscores, any key of a section can be set.
    const meaning = table.meaningOf((isDoubled ? rest?.split('__')[0] : rest) ?? '', { isDoubled, addsSection: false });
    return meaning.fits.length > 0 ? prefix + rest : undefined;
  };

  const suspects = variables.environments.flatMap(({ entries: environment }) =>
    [...environment.values()].filter(isSuspect).map(({ origin }) => ({ origin, environment })),
  );
  if (suspects.length === 0) return [];
  const known = new Set([...table.named.map(({ name }) => name), ...referred]);
  const typoFinder = new TypoFinder(known);
  return suspects.flatMap(({ origin, environment }) => {
    const name = variableNameOf(origin) as string;
    const meant = typoFinder.correctionsOf(name)[0] ?? withRightPrefix(name);
    if (known.has(name) || meant === undefined || environment.has(variableKey(meant))) return [];
    return { message: `nothing reads this variable; did you mean ${meant}?`, path: '', origin };
  });
}

/** Pads the prefix, because `isTypo` is stricter with short words. That is safe, as the rest of the name must match. */
function isTypoInPrefix(wrong: string, right: string): boolean {
  return isTypo(`prefix${wrong}end`, `prefix${right}end`);
}
