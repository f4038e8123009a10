// Runs in a worker: loading types takes seconds, and queries should not wait for it.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../base/errors';
import { Compiler } from './compiler';

export type CompilerMethod =
  'compile' | 'revert' | 'complete' | 'describe' | 'isComplete' | 'isFunction';

const compiler = new Compiler(workerData as string);

parentPort!.on(
  'message',
  ({ method, parameters }: { method: CompilerMethod; parameters: unknown[] }) => {
    try {
      parentPort!.postMessage({ result: Reflect.apply(compiler[method], compiler, parameters) });
    } catch (error) {
      parentPort!.postMessage({ error: messageOf(error) });
    }
  }
);
