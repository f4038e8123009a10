import { Signal } from '@lumino/signaling';
import type { ColumnSummary, Range, ValueCount } from '../../protocol/comm';
import type { Cell, ColumnInfo, TableOutput } from '../../protocol/outputs';
import { messageOf } from '../../base/errors';
import type { Host } from '../host';
import { LatestRequest, type KernelClient } from '../kernel-client';

export type Area = Omit<Range, 'view'>;

const BLOCK = { rows: 100, columns: 20 };
const BLOCKS_KEPT = 200;
/** A fast scroll passes many blocks; only those still on screen when a slot frees are fetched. */
const BLOCKS_IN_FLIGHT = 2;

/** Pages one result: its saved rows, and while its kernel holds it, all the others. */
export class TableModel {
  /** `table`: other rows or columns. `cells`: more of the same has arrived. */
  readonly changed = new Signal<this, 'table' | 'cells'>(this);
  state: 'connecting' | 'live' | 'saved' = 'connecting';
  columns: ColumnInfo[];
  formats: string[] = [];
  error = '';
  private client?: KernelClient;
  private wanted?: Area;
  private readonly blocks = new Map<string, Cell[][]>();
  private readonly summaries = new Map<number, ColumnSummary>();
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

  /** Undefined while it is on its way. */
  cell(row: number, column: number): Cell | undefined {
    const block = this.blocks.get(blockKey(row, column));
    return block
      ? block[row % BLOCK.rows]?.[column % BLOCK.columns]
      : this.output.rows[row]?.[column];
  }

  summary(column: number): ColumnSummary | undefined {
    return this.summaries.get(column);
  }

  /** Say what is on screen. */
  want(area: Area): void {
    this.wanted = area;
    this.fetchWanted();
  }

  async values(column: number, search: string, signal: AbortSignal): Promise<ValueCount[]> {
    return (
      this.client?.request('values', { view: this.output.view, column, search }, { signal }) ?? []
    );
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

  /** Page another result. */
  show(output: TableOutput): void {
    Object.assign(this, { output, columns: output.columns, state: 'connecting', error: '' });
    void this.attach();
  }

  dispose(): void {
    this.views.next();
    Signal.clearData(this);
  }

  /** Ask whether the kernel holds this result. That runs nothing. */
  private async attach(): Promise<void> {
    const signal = (this.signal = this.views.next());
    const { client } = this.host;
    [this.blocks, this.summaries, this.loading].forEach(held => held.clear());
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
    this.changed.emit('table');
  }

  private fetchWanted(): void {
    const { client, wanted, signal } = this;
    if (!client || !wanted) return;
    const { view, rows: saved } = this.output;
    const lastRow = Math.min(wanted.row + wanted.rows, this.rowCount) - 1;
    const lastColumn = Math.min(wanted.column + wanted.columns, this.columns.length) - 1;
    const isSaved = lastRow < saved.length && lastColumn < this.output.columns.length;
    for (
      let row = wanted.row - (wanted.row % BLOCK.rows);
      row <= lastRow && !isSaved;
      row += BLOCK.rows
    ) {
      for (
        let column = wanted.column - (wanted.column % BLOCK.columns);
        column <= lastColumn;
        column += BLOCK.columns
      ) {
        const key = blockKey(row, column);
        if (
          this.blocks.has(key) ||
          this.loading.size - Number(this.loading.has('summary')) >= BLOCKS_IN_FLIGHT
        )
          continue;
        this.load(key, async () => {
          this.blocks.set(
            key,
            await client.request('page', { view, row, column, ...BLOCK }, { signal })
          );
          if (this.blocks.size > BLOCKS_KEPT) this.blocks.delete(this.blocks.keys().next().value!);
        });
      }
    }
    // Rows come first; summaries follow one at a time.
    let column = wanted.column;
    while (this.summaries.has(column)) column++;
    if (this.hasSummaries && this.loading.size === 0 && column <= lastColumn) {
      this.load(
        'summary',
        async () =>
          void this.summaries.set(
            column,
            await client.request('summary', { view, column }, { signal })
          )
      );
    }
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
        this.changed.emit('table');
      }
    );
  }
}

function blockKey(row: number, column: number): string {
  return `${Math.floor(row / BLOCK.rows)},${Math.floor(column / BLOCK.columns)}`;
}

export function isNumeric({ type }: ColumnInfo): boolean {
  return type === 'integer' || type === 'float' || type === 'decimal';
}
