import type { Progress } from './progress';

/** One piece of work in flight. It is cancelled when nobody waits for it any more. */
export class Run {
  readonly controller = new AbortController();
  readonly waiters = new Set<{ onProgress?: (progress: Progress) => void }>();
  readonly waitingFor = new Set<Run>();
  /** The report that had a file's first rows, for those who join later. */
  preview?: Progress;
  result!: Promise<unknown>;

  constructor(
    readonly label: string,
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
