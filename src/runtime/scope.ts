// runtime/ is what any running query needs, whatever it computes. Start here: the scope carries a
// query's cancellation signal, progress listener (progress.ts) and access rules (policy.ts) to all
// the code that it calls.
// - runs.ts lets identical work share one run; expiring-cache.ts also keeps its result a while.
// - log.ts takes warnings, content.ts holds bytes, garbage.ts frees memory that V8 cannot see, and
//   memory.ts tells how much is left. pause.ts lets interrupts in.
// - files/ looks up and writes files, and net/ is the HTTP client.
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
  /** Set only for a query that came over the network. */
  readonly policy?: Policy;
  /** The shared work that this code is part of. */
  readonly run?: Run;
  /** The running command's context. The engine's `currentContext` reads it. */
  readonly context?: object;
  /** The running step, as it was typed. */
  readonly step?: string;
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

/** @internal Run `work` in the current scope, with some of its fields replaced. */
export function withScope<T>(changes: Scope, work: () => T): T {
  return storage.run({ ...currentScope(), ...changes }, work);
}

/**
 * @internal Run `work` with an empty scope. A timer that is set inside a query's scope would keep
 * that query and its tables in memory until it fires.
 */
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

/** @internal Throw if a read-only server is running this code. */
export function requireWritable(): void {
  if (currentScope().policy?.isReadOnly) throw new AccessError('This server is read-only');
}
