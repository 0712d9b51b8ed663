import {
  aDelay,
  asWarning,
  atCaller,
  attempt,
  ConfigError,
  fields,
  isObject,
  type Mapping,
  oncePerConfig,
  problem,
  quietly,
  type Store,
  throwAll,
} from '#core';
import { type Answers, type FetchedSource, lastAnswers, readSource, type Source, sourcesOf } from '#features/sources';
import type { Change } from '../../common/diff.js';
import { codeOf } from '../../platform/disk/failure.js';
import { unlessItThrows } from '../../platform/host/built-in.js';
import { inBackground } from '../../platform/host/process.js';
import { prepareReload } from './reload.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** The options of `fetchSources`. */
export interface FetchOptions {
  /** How long each source may take, in milliseconds. Default: 10,000. */
  timeout?: number;
}

/** How many fetches a config has started. */
const fetchCountOf = oncePerConfig(() => ({ started: 0 }));

export async function fetchAll(store: Store, options: FetchOptions = {}): Promise<Change[]> {
  fields({ timeout: aDelay })(options, 'options');
  const { timeout = DEFAULT_TIMEOUT_MS } = options;
  const [sources, { onWarning }] = [sourcesOf(store.settings), store.settings];
  const outcomes = await Promise.all(sources.map((source) => fetchSource(store, source, timeout)));
  const answers = outcomes.map((outcome, index) => {
    if (!(outcome instanceof ConfigError) || !sources[index]?.optional) return outcome;
    return void onWarning(asWarning(outcome));
  });
  return atCaller(() => applyAnswers(store, throwAll(answers)));
}

/** Swaps in the answers that are newer than what the store has, or throws and changes nothing. */
export function applyAnswers(store: Store, answers: Answers, keepsFiles = false): Change[] {
  const newest = sourcesOf(store.settings).map((_, index) => {
    const [old, next] = [lastAnswers(store.inventory)?.[index], answers[index]];
    return next && next.requestNumber > (old?.requestNumber ?? 0) ? next : old;
  });
  return prepareReload(store, { answers: newest, keepsFiles })();
}

/**
 * Fetches one source. A watcher passes `stop`: the fetch is then aborted when the watcher closes, and its timer does
 * not keep the process alive.
 */
export async function fetchSource(
  store: Store,
  source: Source,
  timeout: number,
  stop?: AbortSignal,
): Promise<FetchedSource | ConfigError> {
  const requestNumber = ++fetchCountOf(store.settings).started;
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = unlessItThrows(() => setTimeout(abort, timeout));
  if (timer === undefined)
    throw problem(
      'USAGE',
      'this host allows no timer or request here; in a Worker, call fetchSources inside the handler',
    );
  if (stop) inBackground(timer);
  stop?.addEventListener('abort', abort);
  let data: unknown;
  try {
    // A source may ignore its abort signal, so the timeout is enforced here too.
    const aborted = new Promise((_, reject) => controller.signal.addEventListener('abort', () => reject(new Error())));
    data = await Promise.race([aborted, source.fetch(controller.signal)]);
  } catch (error) {
    return controller.signal.aborted
      ? sourceProblem(source, `gave no answer in ${timeout} ms`)
      : sourceFailure(source, error);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', abort);
  }
  // An error in a file is ignored here, because the swap reads the files again and reports it.
  const known = quietly(() => store.inventory.namesInFiles(store.pipeline().files)) ?? [];
  return attempt(() => readSource(source, data, requestNumber, store.settings, known));
}

/** The message of what was thrown is left out, because it may hold a URL with a password, or a value. */
export function sourceFailure(source: Source, error: unknown): ConfigError {
  // An error that `etcd()` created itself contains no secret, so it is passed on.
  if (error instanceof ConfigError && error.code === 'READ' && error.issues[0]?.origin?.name === source.name)
    return error;
  const { name, code, cause } = (isObject(error) ? error : {}) as Mapping;
  // etcd3 names its errors only by their class, and fetch keeps the code in a cause.
  const title = name === 'Error' ? (error as Error).constructor.name : name;
  const words = [title, code ?? (isObject(cause) ? codeOf(cause) : undefined)].filter(
    (word) => typeof word === 'number' || (typeof word === 'string' && /^\w{1,64}$/.test(word)),
  );
  return sourceProblem(source, `failed${words.length > 0 ? `: ${words.join(' ')}` : ''}`);
}

function sourceProblem({ name }: Source, what: string): ConfigError {
  return problem('READ', `the source ${what}`, '', { kind: 'source', name });
}
