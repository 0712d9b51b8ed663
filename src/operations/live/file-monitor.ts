import type { FSWatcher, watch } from 'chokidar';
import { problem } from '#core';
import { describeFailure } from '../../platform/disk/failure.js';
import { Stamps, type Targets } from '../../platform/disk/stamps.js';
import { basename, dirname, resolve } from '../../platform/host/path.js';
import { inBackground } from '../../platform/host/process.js';

export interface MonitorOptions {
  readonly targets: () => Targets;
  /** The polling interval in milliseconds. If it is set, file system events are not used. */
  readonly poll: number | undefined;
  /**
   * Reads the files. It must keep the result only if `isUnchanged` confirms that they did not change during the read.
   */
  readonly onSettled: (stamps: Stamps, isUnchanged: () => boolean) => void;
  readonly onError: (error: unknown) => void;
}

export const POLL_MS = 100;
const QUIET_MS = 50;
/** How long to wait for a file that is empty, missing or still changing, before it is read as it is. */
const MAX_WAIT_MS = 500;
/**
 * chokidar stops sending events when a symlink is retargeted or a directory is replaced, so a slow poll backs it up.
 */
const BACKUP_POLL_MS = 500;

/** Calls `onSettled` when files have changed and are stable again. Nothing in it keeps the process alive. */
export class FileMonitor {
  private handled: Stamps;
  private events: { watcher: FSWatcher; roots: string } | undefined;
  private chokidar: { watch: typeof watch } | undefined;
  private poller: NodeJS.Timeout | undefined;
  private settler: NodeJS.Timeout | undefined;
  private closing: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(private readonly options: MonitorOptions) {
    this.handled = this.readStamps();
  }

  async start(): Promise<void> {
    const { poll } = this.options;
    // Where import() is not allowed, as under jest's defaults, polling does the whole job.
    const chokidar = poll === undefined ? await import('#chokidar').catch(() => undefined) : undefined;
    this.chokidar = chokidar?.watch && chokidar;
    const interval = poll ?? (this.chokidar ? BACKUP_POLL_MS : POLL_MS);
    this.poller = inBackground(setInterval(() => this.readStamps().equals(this.handled) || this.settle(), interval));
    await this.listen(this.readStamps());
    // The files may have changed between the first read and now.
    this.check(this.readStamps(), Date.now());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.poller);
    clearTimeout(this.settler);
    this.stopListening();
    await this.closing;
  }

  private readStamps(): Stamps {
    return new Stamps(this.options.targets());
  }

  private settle(since = Date.now()): void {
    if (this.settler || this.isClosed) return;
    const before = this.readStamps();
    const onQuiet = (): void => {
      this.settler = undefined;
      this.check(before, since);
    };
    this.settler = inBackground(setTimeout(onQuiet, QUIET_MS));
  }

  private check(before: Stamps, since: number): void {
    const now = this.readStamps();
    const isSettled = now.equals(before) && !now.hasLostFileOf(this.handled);
    if (!isSettled && Date.now() - since < MAX_WAIT_MS) return this.settle(since);
    // Restart the wait if a file was emptied or removed just now, because changes to other files may have used up the
    // time.
    if (!now.equals(before) && now.hasLostFileOf(before)) return this.settle();
    let isUnchanged = true;
    this.options.onSettled(now, () => (isUnchanged = this.readStamps().equals(now)));
    if (isUnchanged) this.handled = now;
    else this.settle();
    void this.listen(now);
  }

  /** Restarts chokidar whenever a watched path points to a different directory or file than before. */
  private async listen(stamps: Stamps): Promise<void> {
    const roots = JSON.stringify([...stamps.roots]);
    if (!this.chokidar || this.isClosed || this.events?.roots === roots) return;
    this.stopListening();
    if (stamps.roots.size === 0) return;
    const { directories } = this.options.targets();
    // A Kubernetes volume may report a swap only for its `..data` link.
    const isWanted = (path: string): boolean =>
      stamps.roots.has(path) ||
      directories.some(
        (each) => each.path === dirname(path) && (basename(path) === '..data' || each.wants(basename(path))),
      );
    const watcher = this.chokidar.watch([...stamps.roots.keys()], {
      persistent: false,
      ignoreInitial: true,
      atomic: false,
      ignored: (path) => !isWanted(resolve(path)),
    });
    this.events = { watcher, roots };
    watcher.on('all', () => this.settle());
    watcher.on('error', (error) =>
      this.options.onError(problem('READ', `the file watcher failed: ${describeFailure(error)}`)),
    );
    await new Promise((done) => watcher.once('ready', () => done(undefined)).once('error', done));
  }

  private stopListening(): void {
    const stopped = this.events?.watcher.close().catch(() => undefined);
    this.closing = Promise.all([this.closing, stopped]).then(() => undefined);
    this.events = undefined;
  }
}
