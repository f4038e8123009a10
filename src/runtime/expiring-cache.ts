import { LRUCache } from 'lru-cache';
import { Runs } from './runs';

/** Node fires a timer at once if its delay does not fit in 31 bits. */
const MAX_TIMER_MS = 2 ** 31 - 2;

/** Keeps the latest results for a while. Identical work in flight shares one run. */
export class ExpiringCache<T> {
  private readonly entries: LRUCache<string, { value: T }>;
  private runs = new Runs();

  /** `budget` is in the unit of `sizeOf`. The newest entry is kept whatever its size. */
  constructor(seconds: number, budget = 8, sizeOf: (value: T) => number = () => 1) {
    this.entries = new LRUCache({
      maxSize: budget,
      sizeCalculation: ({ value }) => clampToInteger(budget, sizeOf(value)),
      ttl: clampToInteger(MAX_TIMER_MS, seconds * 1000),
      ttlAutopurge: true
    });
  }

  /** The value kept under `key`, or else the result of `work`, which is then kept. */
  async get(key: string, work: () => Promise<T>): Promise<T> {
    const entry = this.entries.get(key);
    if (entry) return entry.value;
    const { runs } = this;
    return runs.share(key, async () => {
      const value = await work();
      // `remove` replaces `runs`. Work that began before that may be stale, so it is not kept.
      if (runs === this.runs) this.entries.set(key, { value });
      return value;
    });
  }

  /** Forget one key, or all. */
  remove(key?: string): void {
    this.runs = new Runs();
    if (key === undefined) this.entries.clear();
    else this.entries.delete(key);
  }
}

/** lru-cache takes only whole numbers of 1 or more. */
function clampToInteger(max: number, amount: number): number {
  return Math.min(Math.ceil(amount) || 1, max);
}
