import { Signal } from '@lumino/signaling';
import type { Methods, Range } from '../../protocol/comm';
import type { Cell, ColumnInfo, TableOutput } from '../../protocol/outputs';
import { messageOf } from '../../base/errors';
import { stepsBeforeFilename } from '../../query/editing/edit';
import { filtersOf, type Filter } from '../../query/editing/filters';
import { sortKeysOf, type SortKey } from '../../query/editing/table-steps';
import type { Host } from '../host';
import { LatestRequest, type KernelClient } from '../kernel-client';
import { Summaries } from './summaries';

export type Area = Omit<Range, 'view'>;

/** Cells are fetched and cached in blocks of this size. */
const BLOCK = { rows: 100, columns: 20 };
const MAX_CACHED_BLOCKS = 200;
/** A fast scroll passes many blocks; only those still on screen when a slot frees are fetched. */
const MAX_BLOCKS_IN_FLIGHT = 2;

/**
 * The cells of one result: the rows saved in its output, and while the kernel holds it, all the
 * rest.
 */
export class TableModel {
  /** `table`: other rows or columns. `cells`: more of the same has arrived. */
  readonly changed = new Signal<this, 'table' | 'cells'>(this);
  /** `live`: the kernel holds the result. `saved`: only the output's own rows can be shown. */
  state: 'connecting' | 'live' | 'saved' = 'connecting';
  columns: ColumnInfo[];
  formats: string[] = [];
  error = '';
  /** The steps that gave this result, and the filters and sort keys found in them. */
  steps: string[] = [];
  filters: Filter[] = [];
  sortKeys: SortKey[] = [];
  readonly summaries = new Summaries(() => this.changed.emit('cells'));
  private client?: KernelClient;
  private wanted?: Area & { pinned: number };
  private readonly blocks = new Map<string, Cell[][]>();
  private readonly loading = new Set<string>();
  private readonly views = new LatestRequest();
  private signal = this.views.next();

  constructor(
    public output: TableOutput,
    private readonly host: Host,
    private readonly wantsSummaries: boolean
  ) {
    this.columns = output.columns;
    host.changed.connect(this.attach, this);
    void this.attach();
  }

  get rowCount(): number {
    return this.state === 'live' ? this.output.rowCount : this.output.rows.length;
  }

  get hasSummaries(): boolean {
    return this.wantsSummaries && this.state !== 'saved';
  }

  /** A cell's text: null if the value is missing, and undefined if it has not been fetched yet. */
  cell(row: number, column: number): Cell | undefined {
    const block = this.blocks.get(blockKey(row, column));
    return block
      ? block[row % BLOCK.rows]?.[column % BLOCK.columns]
      : this.output.rows[row]?.[column];
  }

  /** -1 if there is no such column. */
  indexOf(name: string): number {
    return this.columns.findIndex(column => column.name === name);
  }

  /** Fetch the cells of the area on screen, and of the `pinned` first columns beside it. */
  want(area: Area, pinned = 0): void {
    this.wanted = { ...area, pinned };
    this.fetchWanted();
  }

  /** Ask about this result. There is no answer if no kernel holds it. */
  async ask<M extends 'value' | 'values' | 'statistics'>(
    method: M,
    params: Omit<Methods[M][0], 'view'>,
    signal: AbortSignal
  ): Promise<Methods[M][1] | undefined> {
    const whole = { ...params, view: this.output.view } as Methods[M][0];
    return this.client?.request(method, whole, { signal });
  }

  /** The area as TSV, with the header if it is whole columns. */
  async text(area: Area): Promise<string> {
    const withHeader = area.rows === this.rowCount && area.rows > 1;
    if (this.client)
      return this.client.request('copy', { ...area, view: this.output.view, withHeader });
    const rows = [
      ...(withHeader ? [this.columns.map(column => column.name)] : []),
      ...this.output.rows.slice(area.row, area.row + area.rows)
    ];
    const quoted = (cell: Cell): string =>
      /["\t\r\n]/.test(cell ?? '') ? `"${cell!.replaceAll('"', '""')}"` : (cell ?? '');
    return rows
      .map(row =>
        row
          .slice(area.column, area.column + area.columns)
          .map(quoted)
          .join('\t')
      )
      .join('\n');
  }

  /** Switch to another result. */
  show(output: TableOutput): void {
    Object.assign(this, { output, columns: output.columns, state: 'connecting', error: '' });
    void this.attach();
  }

  dispose(): void {
    this.views.next();
    this.summaries.stop();
    Signal.clearData(this);
  }

  /** Ask whether the kernel holds this result. That runs nothing. */
  private async attach(): Promise<void> {
    const signal = (this.signal = this.views.next());
    const { client } = this.host;
    [this.blocks, this.loading].forEach(held => held.clear());
    this.summaries.stop();
    this.summaries.want([]);
    this.steps = stepsBeforeFilename(this.output.query);
    [this.filters, this.sortKeys] = [filtersOf(this.steps), sortKeysOf(this.steps)];
    this.client = undefined;
    const found = await client
      ?.request('view', { view: this.output.view }, { signal })
      .catch(() => null);
    if (signal.aborted) return;
    this.client = found ? client! : undefined;
    Object.assign(this, {
      state: found ? 'live' : 'saved',
      columns: found?.columns ?? this.output.columns,
      formats: found?.formats ?? []
    });
    this.emitTableChanged();
  }

  private emitTableChanged(): void {
    const { client, steps, columns, rowCount } = this;
    this.summaries.show({ client, view: this.output.view, steps, columns, rowCount });
    this.changed.emit('table');
  }

  private fetchWanted(): void {
    const { client, wanted, signal } = this;
    if (!client || !wanted) return;
    const { view, rows: saved } = this.output;
    const lastRow = Math.min(wanted.row + wanted.rows, this.rowCount) - 1;
    const lastColumn = Math.min(wanted.column + wanted.columns, this.columns.length) - 1;
    const isSaved = lastRow < saved.length && lastColumn < this.output.columns.length;
    const columns = [...this.columns.keys()].filter(
      column => column < wanted.pinned || (column >= wanted.column && column <= lastColumn)
    );
    const starts = new Set(columns.map(column => column - (column % BLOCK.columns)));
    const firstRow = wanted.row - (wanted.row % BLOCK.rows);
    for (let row = firstRow; row <= lastRow && !isSaved; row += BLOCK.rows) {
      for (const column of starts) {
        const key = blockKey(row, column);
        if (this.blocks.has(key) || this.loading.size >= MAX_BLOCKS_IN_FLIGHT) continue;
        this.load(key, async () => {
          this.blocks.set(
            key,
            await client.request('page', { view, row, column, ...BLOCK }, { signal })
          );
          if (this.blocks.size > MAX_CACHED_BLOCKS)
            this.blocks.delete(this.blocks.keys().next().value!);
        });
      }
    }
    // Summaries wait until the rows on screen have arrived.
    if (this.hasSummaries && this.loading.size === 0) this.summaries.want(columns);
  }

  private load(key: string, request: () => Promise<void>): void {
    if (this.loading.has(key)) return;
    const { signal } = this;
    this.loading.add(key);
    request().then(
      () => {
        if (signal.aborted) return;
        this.loading.delete(key);
        this.changed.emit('cells');
        this.fetchWanted();
      },
      (error: unknown) => {
        if (signal.aborted) return;
        this.client = undefined;
        Object.assign(this, {
          state: 'saved',
          columns: this.output.columns,
          error: messageOf(error)
        });
        this.emitTableChanged();
      }
    );
  }
}

function blockKey(row: number, column: number): string {
  return `${Math.floor(row / BLOCK.rows)},${Math.floor(column / BLOCK.columns)}`;
}
