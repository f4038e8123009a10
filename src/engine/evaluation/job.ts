import { messageOf } from '../../base/errors';
import type { EvaluateOptions } from './options';
import type { Status } from '../state/metadata';
import type { Progress } from '../../runtime/progress';
import type { State } from '../state/state';

/**
 * A query that runs in the background, as `submit` gives it.
 *
 * @example
 * const job: lq.Job = lq.submit('from data/stocks.csv', { file: 'stocks.parquet' });
 * await job.result;
 * job.status; // ready
 */
export class Job {
  /** `submitted`, then `evaluation`, and at last `ready` or `error`. */
  status: Status = 'submitted';
  /** The error's message, if the status is `error`. */
  message = '';
  /** The running action, and what it last reported. */
  progress: Progress = {};
  /** When the status or progress last changed, in ISO form. */
  updated: string = new Date().toISOString();
  /** Rejects if the query fails or is cancelled. */
  readonly result: Promise<State>;
  private readonly controller = new AbortController();

  /** @internal */
  constructor(
    readonly query: string,
    run: (options: EvaluateOptions) => Promise<State>
  ) {
    const onProgress = (progress: Progress): void => {
      if (progress.firstRows) return;
      this.progress = { action: this.progress.action, ...progress };
      this.update('evaluation');
    };
    this.result = Promise.resolve().then(() => run({ signal: this.controller.signal, onProgress }));
    this.result.then(
      () => this.update('ready'),
      (error: unknown) => this.update('error', messageOf(error))
    );
  }

  /** Whether it has ended, with a result or an error. */
  get finished(): boolean {
    return this.status === 'ready' || this.status === 'error';
  }

  /** Stop the query. `result` then rejects. */
  cancel(): void {
    this.controller.abort();
  }

  /** @internal Cancel, with `reason` as the job's error. */
  fail(reason: Error): void {
    this.controller.abort(reason);
  }

  private update(status: Status, message = ''): void {
    if (this.finished) return;
    Object.assign(this, { status, message, updated: new Date().toISOString() });
  }
}
