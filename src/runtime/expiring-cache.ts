import { Runs } from './runs';

/** Keeps the latest results for a while. Identical work in flight shares one run. */
export class ExpiringCache<T> {
  private readonly entries = new Map<string, { value: T; size: number; timer: NodeJS.Timeout }>();
  private runs = new Runs();
  private size = 0;

  /** `budget` is in the unit of `sizeOf`. The newest entry is kept whatever its size. */
  constructor(
    private readonly seconds: number,
    private readonly budget = 8,
    private readonly sizeOf: (value: T) => number = () => 1
  ) {}

  async get(key: string, work: () => Promise<T>): Promise<T> {
    const entry = this.entries.get(key);
    if (entry) return entry.value;
    const { runs } = this;
    return runs.share(key, async () => {
      const value = await work();
      // Work that began before a removal may hold what was removed.
      if (runs === this.runs) this.keep(key, value);
      return value;
    });
  }

  /** Forget one key, or all. */
  remove(key?: string): void {
    this.runs = new Runs();
    for (const held of key === undefined ? this.entries.keys() : [key]) this.drop(held);
  }

  private keep(key: string, value: T): void {
    this.drop(key);
    const size = this.sizeOf(value);
    for (const oldest of this.entries.keys()) if (this.size + size > this.budget) this.drop(oldest);
    const timer = setTimeout(() => this.drop(key), Math.min(this.seconds * 1000, 2 ** 31 - 1));
    this.entries.set(key, { value, size, timer: timer.unref() });
    this.size += size;
  }

  private drop(key: string): void {
    const entry = this.entries.get(key);
    clearTimeout(entry?.timer);
    this.size -= entry?.size ?? 0;
    this.entries.delete(key);
  }
}
