import { LiquerError } from '../base/errors';
import { Run } from './run';
import { currentScope, untilAborted, withScope, type Scope } from './scope';

const MAX_DEPTH = 64;

/** Lets identical work share one run. Runs that would wait for each other forever get an error. */
export class Runs {
  private readonly shared = new Map<string, Run>();

  has(label: string): boolean {
    return this.shared.has(keyOf(label));
  }

  /** Join the run with this label, or start it. */
  async share<T>(label: string, work: () => Promise<T>): Promise<T> {
    const running = this.shared.get(keyOf(label));
    if (running) return this.wait(running);
    const run = this.create(label);
    this.shared.set(keyOf(label), run);
    return this.wait(run, work);
  }

  /** Start a run that nobody else may join. */
  async alone<T>(label: string, work: () => Promise<T>): Promise<T> {
    return this.wait(this.create(label), work);
  }

  private create(label: string): Run {
    const depth = (currentScope().run?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH) {
      throw new LiquerError(`Sub-queries are nested more than ${MAX_DEPTH} deep`);
    }
    return new Run(label, depth);
  }

  /**
   * Wait for a run, after starting it if `work` is given. The last waiter to be cancelled aborts
   * it.
   */
  private async wait<T>(run: Run, work?: () => Promise<T>): Promise<T> {
    const scope = currentScope();
    const cycle = scope.run && run.pathTo(scope.run);
    if (cycle) throw new LiquerError(`Cycle: ${[...cycle, run.label].join(' → ')}`);
    const waiter = { onProgress: scope.onProgress };
    run.waiters.add(waiter);
    if (run.preview) waiter.onProgress?.(run.preview);
    scope.run?.waitingFor.add(run);
    try {
      if (work) {
        scope.signal?.throwIfAborted();
        run.result = withScope(scopeOf(run, scope), work);
      }
      return (await untilAborted(run.result, scope.signal)) as T;
    } finally {
      run.waiters.delete(waiter);
      scope.run?.waitingFor.delete(run);
      const isAbandoned = run.waiters.size === 0;
      if (isAbandoned && scope.signal?.aborted) run.controller.abort(scope.signal.reason);
      const settled = !scope.signal?.aborted;
      if ((isAbandoned || settled) && this.shared.get(keyOf(run.label)) === run)
        this.shared.delete(keyOf(run.label));
    }
  }
}

/**
 * A run has the access policy of whoever began it, so only callers with the same rights may share
 * it.
 */
function keyOf(label: string): string {
  const { policy } = currentScope();
  return policy ? `served ${policy.isReadOnly} ${label}` : label;
}

function scopeOf(run: Run, starter: Scope): Scope {
  return {
    run,
    context: undefined,
    // A starter with no signal waits to the end, so the run is never aborted. Node creates a
    // controller's signal when it is first read, and that is costly.
    signal: starter.signal && run.controller.signal,
    onProgress: progress => {
      if (progress.firstRows) run.preview ??= progress;
      run.waiters.forEach(waiter => waiter.onProgress?.(progress));
    }
  };
}
