import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { currentScope } from '../../../runtime/scope';
import { IrregularFileError } from './cells';
import { BLOCK_BYTES, BUILT, Scanner, type ScanResult, type ScanTask } from './scanner';

/** A thread takes about as long to start as this much takes to read. */
const BYTES_PER_THREAD = 20e6;
const MOST_THREADS = 8;
const THREAD = path.join(BUILT, 'formats', 'csv', 'coded', 'thread.js');

/** The threads that read one file. They start at once, to be ready when its layout is known. */
export class ScannerPool {
  private readonly workers: Worker[];
  /** Nothing for a worker that failed. */
  private readonly results: Promise<ScanResult | undefined>[];

  constructor(size: number) {
    const threads = Math.min(os.availableParallelism(), MOST_THREADS, size / BYTES_PER_THREAD);
    this.workers = Array.from({ length: threads - 1 }, () => new Worker(THREAD, { execArgv: [] }));
    this.results = this.workers.map(worker =>
      once(worker, 'message').then(
        ([scanned]) => scanned,
        () => undefined
      )
    );
  }

  async scan(
    file: string,
    settings: Omit<ScanTask, 'descriptor' | 'taken'>
  ): Promise<ScanResult[]> {
    const { signal, onProgress } = currentScope();
    const total = settings.end - settings.start;
    const taken = new Int32Array(new SharedArrayBuffer(4));
    const task: ScanTask = { ...settings, taken, descriptor: fs.openSync(file, 'r') };
    const stop = (): unknown => Atomics.store(taken, 0, Math.ceil(total / BLOCK_BYTES));
    this.workers.forEach(worker => worker.postMessage(task));
    this.results.forEach(result => result.then(stop));
    try {
      const scanner = new Scanner(task);
      while (scanner.readBlock()) {
        onProgress?.({ done: Math.min(taken[0] * BLOCK_BYTES, total), total });
        await pause();
        signal?.throwIfAborted();
      }
      const others = await Promise.all(this.results);
      if (others.includes(undefined)) throw new IrregularFileError();
      return [scanner.scanned, ...(others as ScanResult[])];
    } finally {
      stop();
      await Promise.all(this.results);
      fs.closeSync(task.descriptor);
    }
  }

  terminate(): void {
    this.workers.forEach(worker => void worker.terminate());
  }
}
