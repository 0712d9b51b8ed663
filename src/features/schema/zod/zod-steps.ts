// Running the parts of a zod schema one by one.

import { abandonIfPromise } from '#core';
import type { Branch, SchemaRunner } from '../description.js';
import type { Definition, RunResult, Zod } from './zod-definition.js';

// Standard Schema's `validate` is not used, because after an exception it runs the schema again, asynchronously.
export function runnerOf(schema: Zod, how: 'run' | 'parse' = 'run'): SchemaRunner {
  return guarded((value) => schema._zod[how]?.({ value, issues: [] }, { async: false, jitless: true }) as RunResult);
}

function chain(first: SchemaRunner | undefined, next: SchemaRunner | undefined): SchemaRunner {
  return (value) => {
    const result = first ? first(value) : { value };
    return result && !result.issues && next ? next(result.value) : result;
  };
}

/** The branches of `first`, whose output goes on to `next`. */
export function followedBy(branches: Branch[], first: SchemaRunner, next: SchemaRunner): Branch[] {
  return branches.map((branch) => {
    const { before, own = first, after } = branch.steps ?? {};
    return isForCollection(branch) ? { ...branch, steps: { before, own, after: chain(after, next) } } : branch;
  });
}

/** The branches of `rest`, after a preprocess step. */
export function precededBy(branches: Branch[], step: SchemaRunner, rest: SchemaRunner): Branch[] {
  return branches.map(({ steps, ...branch }) => ({
    ...branch,
    values: undefined,
    isPreprocessed: true,
    runAlone: chain(step, branch.runAlone),
    steps: { own: rest, ...steps, before: chain(step, steps?.before) },
  }));
}

/** The second half of a pipe, with a codec's function. */
export function pipedTo({ out, transform }: Definition): SchemaRunner {
  const decode = transform && guarded((value) => ({ value: transform(value, { value, issues: [] }), issues: [] }));
  return chain(decode, runnerOf(out));
}

/** The user's own checks, which may change the value too. Undefined if it has none. */
export function refinementsOf({ checks = [] }: Definition): SchemaRunner | undefined {
  const userChecks = checks.filter(({ _zod }) => _zod.def.check === 'custom' || _zod.def.check === 'overwrite');
  if (userChecks.length === 0) return undefined;
  return guarded((value) => {
    const payload = { value, issues: [] };
    for (const { _zod } of userChecks) abandonIfPromise(_zod.check(payload));
    return payload;
  });
}

export function isForCollection({ types }: Branch): boolean {
  return types?.[0] === 'object' || types?.[0] === 'array';
}

function guarded(run: (value: unknown) => RunResult): SchemaRunner {
  return (input) => {
    try {
      const { value, issues } = run(input);
      return issues.length === 0 ? { value } : { issues };
    } catch {
      return undefined;
    }
  };
}
