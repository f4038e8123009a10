// Runs in a worker: loading types takes seconds, and queries should not wait for it.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../base/errors';
import { Compiler } from './compiler';

export type CompilerMethod = 'compile' | 'complete' | 'describe' | 'isComplete' | 'isFunction';

const compiler = new Compiler(workerData as string);

parentPort!.on(
  'message',
  ({ method, parameters }: { method: CompilerMethod; parameters: [string, number] }) => {
    try {
      parentPort!.postMessage({ result: compiler[method](...parameters) });
    } catch (error) {
      parentPort!.postMessage({ error: messageOf(error) });
    }
  }
);
