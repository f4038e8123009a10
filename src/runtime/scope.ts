import { AsyncLocalStorage } from 'node:async_hooks';
import { AccessError, type Policy } from './policy';
import type { Progress } from './progress';
import type { Run } from './run';

/**
 * What surrounds the running code. It follows `await`, so a `df.rows()` or an `evaluate()` deep
 * inside a command is cancelled with its query and counts among that query's inputs.
 * @internal
 */
export interface Scope {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly policy?: Policy;
  readonly run?: Run;
  /** The running command's context. The engine's `currentContext` reads it. */
  readonly context?: object;
  /** The notebook cell that began this work. The kernel's output reads it. */
  readonly cell?: object;
  /** Versions of remote inputs that this evaluation has already asked for. */
  readonly versions?: Map<string, Promise<string>>;
}

const storage = new AsyncLocalStorage<Scope>();

/** @internal */
export function currentScope(): Scope {
  return storage.getStore() ?? {};
}

/** @internal */
export function withScope<T>(changes: Scope, work: () => T): T {
  return storage.run({ ...currentScope(), ...changes }, work);
}

/** For a timer that outlasts its query, which it would else keep in memory with its tables. @internal */
export function outsideScope<T>(work: () => T): T {
  return storage.run({}, work);
}

/** Settle as `promise` does, or reject as soon as `signal` aborts. */
export function untilAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** @internal */
export function requireWritable(): void {
  if (currentScope().policy?.isReadOnly) throw new AccessError('This server is read-only');
}
