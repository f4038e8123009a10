import type { Progress } from './progress';

/** One piece of work in flight. It is cancelled when nobody waits for it any more. */
export class Run {
  readonly controller = new AbortController();
  readonly waiters = new Set<{ onProgress?: (progress: Progress) => void }>();
  /** The runs that this one awaits, so that a cycle can be found. */
  readonly waitingFor = new Set<Run>();
  /** The progress report with a file's first rows. It is repeated for waiters who join later. */
  preview?: Progress;
  result!: Promise<unknown>;

  constructor(
    readonly label: string,
    /** 1 for a query, 2 for its sub-query, and so on. */
    readonly depth: number
  ) {}

  /** The labels along a chain of waits from this run to `target`, if there is one. */
  pathTo(target: Run): string[] | undefined {
    if (this === target) return [this.label];
    for (const next of this.waitingFor) {
      const path = next.pathTo(target);
      if (path) return [this.label, ...path];
    }
    return undefined;
  }
}
