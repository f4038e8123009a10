import { Signal } from '@lumino/signaling';
import { LatestRequest } from '../kernel-client';
import type { QueryModel } from './query-model';
import { tableOf } from './run';

/** The wait before another try after a failure: a file that is being replaced may be unreadable. */
const RETRY_MS = 2000;
/**
 * The wait before a reload, so that an ever-growing file leaves the kernel time for other requests.
 */
const RELOAD_DELAY_MS = 500;

const watches = new WeakMap<QueryModel, FileWatch>();

/** Knows when a file behind a model's result changes, and can run the query again each time. */
export class FileWatch {
  readonly changed = new Signal<this, void>(this);
  /** The name of the file that is newer than the result. */
  changedFile?: string;
  private isFollowing = false;
  private isVisible = false;
  private readonly latest = new LatestRequest();

  static of(model: QueryModel): FileWatch {
    if (!watches.has(model)) watches.set(model, new FileWatch(model));
    return watches.get(model)!;
  }

  private constructor(private readonly model: QueryModel) {
    model.changed.connect((_, change) => {
      if (change === 'result') this.setChanged(undefined);
      if (change === 'result' || change === 'data') this.restart();
    });
  }

  /** Whether the query runs again at each change, instead of only reporting it. */
  get follows(): boolean {
    return this.isFollowing;
  }

  set follows(value: boolean) {
    this.isFollowing = value;
    this.changed.emit();
    this.restart();
  }

  /** Nothing is watched, or loaded again, for a result that is out of sight. */
  setVisible(isVisible: boolean): void {
    this.isVisible = isVisible;
    this.restart();
  }

  private setChanged(file: string | undefined): void {
    this.changedFile = file;
    this.changed.emit();
  }

  private restart(): void {
    const signal = this.latest.next();
    // A watch rejects if it is cancelled, or if the kernel goes away, which the model reports.
    if (this.isVisible) this.watch(signal).catch(() => undefined);
  }

  private async watch(signal: AbortSignal): Promise<void> {
    const { model } = this;
    const { result, host } = model;
    if (!host.client || model.isTrial) return;
    if (result) {
      const params = result.inputs ? { inputs: result.inputs } : { view: tableOf(result)?.view };
      let file: string | null = null;
      while (file === null) file = await host.client.request('watch', params, { signal });
      this.setChanged(file);
    }
    if (!this.isFollowing) return;
    await new Promise(done => setTimeout(done, model.failure ? RETRY_MS : RELOAD_DELAY_MS));
    // Do not reload over a query that is running, or over text that is being typed.
    if (!signal.aborted && !model.progress && !model.isEdited) await model.refresh();
  }
}
