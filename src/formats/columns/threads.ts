// Runs a table's block scans on the main thread and on worker threads.
import os from 'node:os';
import path from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { parentPort, Worker } from 'node:worker_threads';
import type { BlockJob, BlockResult, BlockScanner, ScannerSetup } from './blocks';
import { LIB_FOLDER } from './wasm';

/** Starting a thread takes about as long as reading this many bytes. */
const BYTES_PER_THREAD = 8e6;
const MAX_THREADS = 8;
/** The main thread hands out jobs only between its own, so each worker has one waiting. */
const JOBS_PER_WORKER = 2;

/** Where the jobs come from. `take` gives nothing when there is none for now, or ever. */
export interface JobQueue<Notes> {
  take(): [BlockJob, done: (result?: BlockResult<Notes>) => void] | undefined;
  /** Adds the jobs that a growing file allows by now. While it grows, gives a wait for more. */
  grow(): Promise<void> | undefined;
}

type Reply<Notes> =
  { result?: BlockResult<Notes> } | { error: { message: string; code?: string } } | 'ready';

/** The threads that read one table. The main thread does not wait for them to start. */
export class ScannerThreads {
  private readonly workers: Worker[];
  private readonly ready = new Set<Worker>();
  private onChange = (): void => undefined;
  private failure?: unknown;

  /** `script` is the path under `lib/` of a module that calls `serveBlocks`. */
  constructor(script: string, size: number) {
    const threads = Math.min(os.availableParallelism(), MAX_THREADS, size / BYTES_PER_THREAD);
    this.workers = Array.from({ length: threads - 1 }, () => {
      const worker = new Worker(path.join(LIB_FOLDER, script), { execArgv: [] });
      worker.once('message', () => (this.ready.add(worker), this.onChange()));
      // A worker that fails to start is ignored, since the other threads do its share.
      return worker.on('error', error => this.ready.has(worker) && this.fail(error));
    });
  }

  /**
   * Do all jobs, here and on the workers. This thread yields to the event loop after each of its
   * own.
   */
  async run<Notes>(
    setup: ScannerSetup,
    local: BlockScanner<Notes>,
    queue: JobQueue<Notes>
  ): Promise<void> {
    const waiting = new Map<Worker, ((result?: BlockResult<Notes>) => void)[]>();
    const enlist = (worker: Worker): void => {
      waiting.set(worker, []);
      worker.postMessage(setup);
      worker.on('message', (reply: Exclude<Reply<Notes>, string>) => {
        try {
          if ('error' in reply) throw Object.assign(new Error(), reply.error);
          waiting.get(worker)!.shift()!(reply.result);
          this.onChange();
        } catch (error) {
          this.fail(error);
        }
      });
    };
    for (; this.failure === undefined; await pause()) {
      // While a file grows, this thread is what unpacks it, and the workers would wait for that.
      const more = queue.grow()?.then(() => this.onChange());
      const own = more ? undefined : queue.take();
      for (const worker of this.ready) {
        if (!waiting.has(worker)) enlist(worker);
        for (let next; waiting.get(worker)!.length < JOBS_PER_WORKER && (next = queue.take());) {
          worker.postMessage(next[0]);
          waiting.get(worker)!.push(next[1]);
        }
      }
      if (own) own[1](local.scan(own[0]));
      else if (more || [...waiting.values()].some(jobs => jobs.length > 0))
        await new Promise<void>(resolve => (this.onChange = resolve));
      else return waiting.clear();
    }
    throw this.failure;
  }

  /** Busy workers use the files' descriptors, so await this before closing those. */
  async stop(isIdle: boolean): Promise<void> {
    const stopped = Promise.all(this.workers.map(worker => worker.terminate()));
    if (!isIdle) await stopped;
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.onChange();
  }
}

/** The body of a worker: make a scanner from the first message, and then answer jobs. */
export function serveBlocks<Notes>(create: (setup: ScannerSetup) => BlockScanner<Notes>): void {
  const port = parentPort!;
  const reply = (message: Reply<Notes>): void => port.postMessage(message);
  port.once('message', (setup: ScannerSetup) => {
    const scanner = create(setup);
    port.on('message', (job: BlockJob) => {
      try {
        reply({ result: scanner.scan(job) });
      } catch (error) {
        const { message, code } = error as NodeJS.ErrnoException;
        reply({ error: { message, code } });
      }
    });
  });
  reply('ready');
}
