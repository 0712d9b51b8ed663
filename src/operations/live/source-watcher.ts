import { ConfigError, isThenable, type Store } from '#core';
import { lastAnswers, type Source, sourcesOf } from '#features/sources';
import { inBackground } from '../../platform/host/process.js';
import { applyAnswers, DEFAULT_TIMEOUT_MS, fetchSource, sourceFailure } from './fetch-sources.js';

const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 30_000;

/** Exponential backoff. The jitter keeps many processes from retrying at the same moment. */
function delayAfter(failures: number): number {
  return Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS) * (0.5 + Math.random() / 2);
}

/**
 * Keeps a watched config up to date with one source. At most one fetch runs at a time, and its timers do not keep the
 * process alive.
 */
export class SourceWatcher {
  private readonly source: Source;
  private timer: NodeJS.Timeout | undefined;
  private isFetching = false;
  private isDue = false;
  private failures = 0;
  private watchFailures = 0;
  /**
   * The kind of error that was last reported, so that `onError` is called only once for one outage or one invalid
   * answer.
   */
  private reported: string | undefined;

  constructor(
    private readonly store: Store,
    private readonly index: number,
    private readonly report: (error: unknown) => void,
    private readonly stop: AbortSignal,
  ) {
    this.source = sourcesOf(store.settings)[index] as Source;
    stop.addEventListener('abort', () => clearTimeout(this.timer));
  }

  start(): void {
    if (this.source.watch) void this.listen();
    else if (lastAnswers(this.store.inventory)?.[this.index]) this.schedule();
    else this.refetch();
  }

  private async listen(): Promise<void> {
    if (this.stop.aborted) return;
    const failed = new AbortController();
    const changed = (): void => {
      this.watchFailures = 0;
      this.refetch();
    };
    try {
      const listening = this.source.watch?.(changed, AbortSignal.any([this.stop, failed.signal]));
      // It may have changed since the fetch at start-up.
      this.refetch();
      if (isThenable(listening)) await listening.then(changed);
      else this.watchFailures = 0;
    } catch (error) {
      failed.abort();
      this.reportOnce(sourceFailure(this.source, error), 'down');
      inBackground(setTimeout(() => void this.listen(), delayAfter(++this.watchFailures)));
      this.refetch();
    }
  }

  private refetch(): void {
    this.isDue = true;
    if (!this.isFetching) void this.fetchWhileDue();
  }

  private async fetchWhileDue(): Promise<void> {
    this.isFetching = true;
    clearTimeout(this.timer);
    while (this.isDue && !this.stop.aborted) {
      this.isDue = false;
      try {
        const answer = await fetchSource(this.store, this.source, DEFAULT_TIMEOUT_MS, this.stop);
        if (this.stop.aborted) return;
        if (answer instanceof ConfigError) throw answer;
        const answers = sourcesOf(this.store.settings).map((_, index) => (index === this.index ? answer : undefined));
        // The file monitor handles file changes. Only a retry rereads the files, because a changed file may make the
        // answer valid.
        applyAnswers(this.store, answers, this.failures === 0);
        this.failures = 0;
        if (this.watchFailures === 0) this.reported = undefined;
      } catch (error) {
        this.failures++;
        this.reportOnce(error, error instanceof ConfigError && error.code === 'READ' ? 'down' : String(error));
      }
    }
    this.isFetching = false;
    this.schedule();
  }

  private schedule(): void {
    const delay = this.failures > 0 ? delayAfter(this.failures) : this.source.refresh;
    if (delay !== undefined && !this.stop.aborted) this.timer = inBackground(setTimeout(() => this.refetch(), delay));
  }

  private reportOnce(error: unknown, kind: string): void {
    if (kind !== this.reported && !this.stop.aborted) this.report(error);
    this.reported = kind;
  }
}
