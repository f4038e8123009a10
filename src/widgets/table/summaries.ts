import { messageOf } from '../../base/errors';
import type { ColumnInfo } from '../../protocol/outputs';
import { MAX_BREAKDOWN_VALUES, summaryOf } from '../../protocol/summaries';
import type { Breakdown, ColumnSummary } from '../../protocol/summaries';
import { filtering } from '../../query/editing/filters';
import type { KernelClient } from '../kernel-client';
import { isOrdered } from './text';

export interface ShownSummary {
  readonly summary: ColumnSummary;
  /**
   * Whether it describes other rows than the table's or the brush's, and is about to be replaced.
   */
  readonly isStale: boolean;
}

interface Source {
  readonly client?: KernelClient;
  readonly view: string;
  readonly steps: readonly string[];
  readonly columns: readonly ColumnInfo[];
  readonly rowCount: number;
}

/**
 * The summaries of the columns on screen. A brush is a drag across one summary's bins or values,
 * which previews a filter. When the pointer rests on a summary, the other columns' counts are
 * fetched for each of its bins (a breakdown), so that they can follow a brush without the kernel.
 */
export class Summaries {
  error = '';
  /** Nothing is asked while a query runs, since its rows come first. */
  isPaused = false;
  private source: Source = { view: '', steps: [], columns: [], rowCount: 0 };
  private byColumn = new Map<string, ShownSummary>();
  private wanted: number[] = [];
  private breakdown?: { by: string; columns: Map<string, Breakdown[number]> };
  private brush?: { by: string; keys: ReadonlySet<string>; shown: Map<string, ShownSummary> };
  /**
   * The brushed column, until the kernel's summary of it confirms that the bins have not changed.
   */
  private unconfirmed?: string;
  private loading?: 'summaries' | 'breakdown';
  private request?: AbortController;

  constructor(private readonly onChange: () => void) {}

  get(name: string): ShownSummary | undefined {
    const [byColumn, { brush }] = [this.byColumn.get(name), this];
    if (!byColumn || !brush) return byColumn;
    if (!brush.shown.has(name)) brush.shown.set(name, this.brushed(name, byColumn));
    return brush.shown.get(name);
  }

  /**
   * Switch to another result. Old summaries stay until new ones come, so that headers do not
   * flicker.
   */
  show(source: Source): void {
    const { breakdown, brush, source: old } = this;
    const others = ({ steps }: Source): string => filtering(breakdown!.by, [])(steps).join('/');
    const isOnlyFilterChange =
      breakdown && old.steps.join() !== source.steps.join() && others(old) === others(source);
    // The brush's sums can stand for the new result only if they add up to its row count.
    const isBrushed =
      isOnlyFilterChange && brush?.by === breakdown.by && this.brushedRows() === source.rowCount;
    const kept = source.columns.flatMap(({ name, type }) => {
      const shown = old.columns.find(each => each.name === name)?.type === type && this.get(name);
      return shown ? [[name, isBrushed ? shown : { ...shown, isStale: true }] as const] : [];
    });
    this.stop();
    this.byColumn = new Map(source.client ? kept : []);
    this.unconfirmed = isOnlyFilterChange ? breakdown.by : undefined;
    if (!isOnlyFilterChange) this.breakdown = undefined;
    Object.assign(this, { source, brush: undefined, wanted: [], error: '' });
  }

  /** Fetch the summaries of these columns, by index. */
  want(columns: number[]): void {
    this.wanted = columns;
    this.fetch();
  }

  /** Fetch the breakdown by a column that the user is likely to brush. */
  prefetchBreakdown(by: string): void {
    if (this.breakdown?.by !== by) {
      if (this.loading === 'breakdown') this.stop();
      this.breakdown = { by, columns: new Map() };
    }
    this.fetch();
  }

  /** Show every summary as it would be with only these bins or values of a column. */
  preview(by: string, keys: readonly string[]): void {
    this.brush = { by, keys: new Set(keys), shown: new Map() };
    this.onChange();
  }

  endPreview(): void {
    if (!this.brush) return;
    this.brush = undefined;
    this.onChange();
  }

  /** Give up the request that is on its way. */
  stop(): void {
    this.request?.abort();
    this.loading = undefined;
  }

  private brushedRows(): number {
    const { histogram, top } = this.get(this.brush!.by)?.summary ?? {};
    const kept = histogram?.kept ?? top?.values.map(each => each.kept ?? 0) ?? [];
    return kept.reduce((sum, count) => sum + count, 0);
  }

  /** A column's summary, limited to the rows that the brush selects. */
  private brushed(name: string, { summary, isStale }: ShownSummary): ShownSummary {
    const { by, keys } = this.brush!;
    const { histogram, top } = summary;
    if (name === by) {
      const keptOf = (key: string, count: number): number => (keys.has(key) ? count : 0);
      const kept = histogram?.counts.map((count, bin) => keptOf(String(bin), count));
      const values = top?.values.map(each => ({ ...each, kept: keptOf(each.value, each.count) }));
      const part = histogram
        ? { histogram: { ...histogram, kept } }
        : { top: { ...top!, values: values! } };
      return { summary: { ...summary, ...part }, isStale };
    }
    const tallies = this.breakdown?.by === by && this.breakdown.columns.get(name);
    if (!tallies) return { summary, isStale: true };
    const chosen = tallies.filter(tally => tally.by !== null && keys.has(tally.by));
    return { summary: summaryOf(chosen, histogram), isStale: false };
  }

  /** Send the next request, one at a time: first for summaries, and then for the breakdown. */
  private fetch(): void {
    const { client, view, columns } = this.source;
    if (!client || this.loading || this.error || this.isPaused) return;
    const nameOf = (index: number): string => columns[index].name;
    const needed = this.wanted.filter(
      index =>
        this.byColumn.get(nameOf(index))?.isStale !== false || nameOf(index) === this.unconfirmed
    );
    // A column that may have a million values must not hold the others up.
    const quick = needed.filter(
      index =>
        isOrdered(columns[index]) ||
        (this.byColumn.get(nameOf(index))?.summary.top?.distinct ?? Infinity) <=
          MAX_BREAKDOWN_VALUES
    );
    const next = quick.length > 0 ? quick : needed.slice(0, 1);
    if (next.length > 0)
      return this.load('summaries', async signal => {
        const found = await client.request('summaries', { view, columns: next }, { signal });
        this.keep(new Map(next.map((index, at) => [nameOf(index), found[at]])));
      });
    const { breakdown } = this;
    const by = columns.findIndex(column => column.name === breakdown?.by);
    const others = this.wanted.filter(each => each !== by && !breakdown?.columns.has(nameOf(each)));
    if (breakdown && by >= 0 && others.length > 0)
      this.load('breakdown', async signal => {
        const found = await client.request('breakdown', { view, columns: others, by }, { signal });
        others.forEach((index, at) => breakdown.columns.set(nameOf(index), found[at]));
      });
  }

  private keep(found: Map<string, ColumnSummary>): void {
    const checked = this.unconfirmed;
    if (checked !== undefined && found.has(checked)) {
      this.unconfirmed = undefined;
      // The kernel could not separate the filter from the table, so every column has new bins.
      if (found.get(checked)!.rows !== this.byColumn.get(checked)?.summary.rows) {
        this.byColumn.forEach((shown, name) =>
          this.byColumn.set(name, { ...shown, isStale: true })
        );
        this.breakdown = undefined;
      }
    }
    found.forEach((summary, name) => this.byColumn.set(name, { summary, isStale: false }));
  }

  private load(kind: typeof this.loading, request: (signal: AbortSignal) => Promise<void>): void {
    const { signal } = (this.request = new AbortController());
    this.loading = kind;
    void request(signal)
      .catch((error: unknown) => {
        if (!signal.aborted) this.error = messageOf(error);
      })
      .then(() => {
        if (signal.aborted) return;
        this.loading = undefined;
        this.brush?.shown.clear();
        this.onChange();
        this.fetch();
      });
  }
}
