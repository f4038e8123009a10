import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { LiquerError } from '../../base/errors';
import type { Compiler } from './compiler';
import type { CompilerMethod } from './compiler-thread';

type CompilerReply = { result?: unknown; error?: string };

/** Calls the compiler in its thread. Answers come in the order of the calls. */
export class CompilerClient {
  private worker?: Worker;
  private readonly waiting: ((answer: CompilerReply) => void)[] = [];

  constructor(private readonly cwd: string) {}

  start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(path.join(__dirname, 'compiler-thread.js'), { workerData: this.cwd });
    worker.on('message', (answer: CompilerReply) => {
      this.waiting.shift()!(answer);
      // An idle compiler must not keep a program from ending.
      if (this.waiting.length === 0) worker.unref();
    });
    worker.on('error', error => {
      this.worker = undefined;
      this.waiting.splice(0).forEach(settle => settle({ error: error.message }));
    });
    return (this.worker = worker);
  }

  async call<M extends CompilerMethod>(
    method: M,
    ...parameters: Parameters<Compiler[M]>
  ): Promise<ReturnType<Compiler[M]>> {
    this.start().ref();
    this.start().postMessage({ method, parameters });
    const { result, error } = await new Promise<CompilerReply>(resolve =>
      this.waiting.push(resolve)
    );
    if (error !== undefined) throw new LiquerError(`The TypeScript compiler failed: ${error}`);
    return result as ReturnType<Compiler[M]>;
  }
}
