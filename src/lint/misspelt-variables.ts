import { attempt, type Issue, type Origin } from '../error.js';
import { namedVariables } from '../store/named-variables.js';
import type { Pipeline } from '../store/pipeline.js';
import { isSlip, Speller } from '../tree/spelling.js';
import { type EnvEntry, prefixedVariables, variableKey } from '../variables/env.js';

/** Variables with the prefix, or in a dotenv file, that set nothing and are a slip away from one that would. */
export function misspeltVariables(
  pipeline: Pipeline,
  referred: ReadonlySet<string>,
  hasOtherUse: (origin: Origin) => boolean,
): Issue[] {
  const { settings, variables, matcher } = pipeline;
  const prefix = settings.env?.prefix;
  const isOthers = ({ origin }: EnvEntry): boolean =>
    hasOtherUse(origin) || (origin.kind === 'env' && !(prefix && origin.name?.startsWith(prefix)));
  const suspects = variables.environments.flatMap((each) =>
    [...each.values()].filter((entry) => !isOthers(entry)).map(({ origin }) => ({ origin, each })),
  );
  if (suspects.length === 0) return [];

  const sections = new Set<unknown>(pipeline.names);
  const reached = new Set(
    variables
      .list()
      .filter((each) => sections.has(attempt(() => matcher.sectionOf(each))))
      .map(({ origin }) => origin),
  );
  const unused = suspects.filter(({ origin }) => !reached.has(origin));
  if (unused.length === 0) return [];
  const known = new Set([...namedVariables(settings).map(({ name }) => name), ...referred]);
  const speller = new Speller(known);
  return unused.flatMap(({ origin, each: environment }) => {
    const name = origin.name as string;
    // A name in a dotenv file may have a slip in the prefix itself.
    const [, start = '', rest] = /^([^_]+_)(.+)/.exec(name) ?? [];
    const withPrefix = prefix && start !== prefix && isSlipInPrefix(start, prefix) ? prefix + rest : undefined;
    const reaches = (full: string): boolean =>
      prefixedVariables(new Map([[full, { text: '', origin }]]), prefix as string, '').some((each) =>
        sections.has(attempt(() => matcher.sectionOf(each))),
      );
    const meant = speller.slipsOf(name)[0] ?? (withPrefix && reaches(withPrefix) ? withPrefix : undefined);
    if (known.has(name) || meant === undefined || environment.has(variableKey(meant))) return [];
    return { message: `nothing reads this variable; did you mean ${meant}?`, path: '', origin };
  });
}

/** The rest of the name is known to match, so a short prefix may be judged as a longer word is. */
function isSlipInPrefix(wrong: string, right: string): boolean {
  return isSlip(`prefix${wrong}end`, `prefix${right}end`);
}
