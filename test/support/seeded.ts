import { ConfigError } from 'yamlfold';

/** The parameters of a property test. FUZZ_RUNS and FUZZ_SEED make a longer or another run. */
export const seeded = (numRuns, seed = 1) => ({
  seed: Number(process.env.FUZZ_SEED ?? seed),
  numRuns: Number(process.env.FUZZ_RUNS ?? numRuns),
});

/** What an action gives, or the code of its ConfigError. */
export function outcomeOf(action) {
  try {
    return { value: action() };
  } catch (error) {
    if (error instanceof ConfigError) return { code: error.code };
    throw error;
  }
}
